#pragma once

#include <optional>

#include "harness/support/time.hpp"

namespace northmark {

/// Turns a recording's time stamps into time elapsed, which never runs backwards.
///
/// A packet up to a second out of order takes no time, and moves none of the others. After a
/// longer step back, the gaps count from the new time. If the stamps then jump forward to where
/// they were, as after one stray stamp, that jump takes no time either.
class RecordedTimeline {
public:
    explicit RecordedTimeline(Duration longest_gap) : longest_gap_(longest_gap) {}

    /// The time elapsed at the next packet; 0 at the first.
    Duration advance(std::optional<CaptureTime> time);

    /// The time stamp that the time elapsed stands at.
    [[nodiscard]] std::optional<CaptureTime> latest() const { return latest_; }

private:
    struct StepBack {
        CaptureTime from;
        Duration size;
        Duration elapsed;
    };

    [[nodiscard]] Duration gap_to(CaptureTime time);

    Duration longest_gap_;
    Duration elapsed_{0};
    std::optional<CaptureTime> latest_;
    std::optional<StepBack> step_back_;
};

}  // namespace northmark
