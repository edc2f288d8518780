#pragma once

#include <memory>

#include "harness/check/profile/performance.hpp"
#include "harness/evaluate/target_report.hpp"
#include "reports/model/evaluation_result.hpp"

namespace northmark {

/// Holds the reports of a system against a reference as they come, in memory that depends on the
/// number of targets and not on the duration.
class PerformanceEvaluator {
public:
    /// Both must outlive it. `reference` may be null; then it throws `Error` on a limit that needs
    /// one.
    PerformanceEvaluator(const PerformanceSettings& settings, TargetReports* reference);
    PerformanceEvaluator(const PerformanceEvaluator&) = delete;
    PerformanceEvaluator& operator=(const PerformanceEvaluator&) = delete;
    ~PerformanceEvaluator();

    /// Reports may be out of order by some seconds.
    void take(const TargetReport& report);
    /// Leaves `input` and `reference` to the caller. Throws `Error` if the two have no time in
    /// common.
    [[nodiscard]] EvaluationResult finish();

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace northmark
