#pragma once

#include <memory>

#include "harness/evaluate/target_report.hpp"
#include "harness/scenario/model/scenario.hpp"

namespace northmark::scenarios {

/// Takes the times of day that a system sends back to those of a stream's source. Restamping moves
/// them to the run's start, and `speed` brings them closer together.
struct StreamTime {
    double run_start = 0;  ///< Both are seconds of the day.
    double source_start = 0;
    double speed = 1;

    /// `time` runs on from the day on which the run starts, or a day beside it.
    [[nodiscard]] double of_source(double time) const {
        return source_start + (time - run_start) * speed;
    }
};

/// Throws `YamlError` unless one `StreamTime` serves all the streams that carry ASTERIX.
void require_one_stream_time(const Scenario& scenario);
[[nodiscard]] StreamTime stream_time_of(const Scenario& scenario, CaptureTime run_start);

/// Where the targets of the generated streams are, by `time`. `scenario` must outlive the result.
[[nodiscard]] std::unique_ptr<TargetReports> open_stream_truth(const Scenario& scenario,
                                                               CaptureTime run_start,
                                                               const StreamTime& time,
                                                               const Window& window);

}  // namespace northmark::scenarios
