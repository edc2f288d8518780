#pragma once

#include <string>
#include <vector>

#include "reports/model/report.hpp"

namespace northmark {

/// From best to worst. The numbers are the exit statuses.
enum class Verdict : std::uint8_t { pass = 0, fail = 1, unable = 2 };

/// One reason why a report is no pass.
struct FailureReason {
    Verdict verdict = Verdict::fail;
    std::string reason;
    /// The rules or the scenarios show it already; it only sums them up.
    bool is_summary = false;
};

struct Conclusion {
    Verdict verdict = Verdict::pass;  ///< The worst of the objections.
    std::vector<FailureReason> objections;
};

/// The only place where a verdict is made. No record checked, or no scenario run, is never a pass.
[[nodiscard]] Conclusion conclude(const Report& report);
[[nodiscard]] Conclusion conclude(const CheckResult& check);
[[nodiscard]] Conclusion conclude(const EvaluationResult& evaluation);

/// "position_error.p95 in runway is 14.2 m, over the limit of 12 m"
[[nodiscard]] std::string describe(const PerformanceCheck& check);
/// "14.2 m", "99.5%"
[[nodiscard]] std::string figure_text(double figure, std::string_view unit);

[[nodiscard]] bool is_exceeded(const AllowanceUse& allowance);

/// Those that are exceeded once each has passed on what overflows.
[[nodiscard]] std::vector<AllowanceUse> exceeded_allowances(const CheckResult& check);

/// Whether these findings fail the check.
[[nodiscard]] bool fails(const CheckResult& check, Severity severity, const FindingCounts& counts);

/// The worst of what its reasons and its expectations say.
[[nodiscard]] TestOutcome outcome_of(const ScenarioResult& scenario);

[[nodiscard]] std::size_t count_scenarios(const RunResult& run, TestOutcome outcome);

}  // namespace northmark
