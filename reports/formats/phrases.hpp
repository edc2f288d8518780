#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "reports/model/verdict.hpp"

// The words that all formats for people share. Nothing here is escaped yet.
namespace northmark::reports_detail {

struct LabelledText {
    std::string label;
    std::string text;
};

[[nodiscard]] std::string_view headline_word(Verdict verdict);  ///< "FAIL"
[[nodiscard]] std::string_view headline_word(TestOutcome outcome);

/// The objections, or what makes it a pass. Never empty.
[[nodiscard]] std::vector<std::string> verdict_reasons(const Report& report);

/// "52,659 records in 52,659 blocks from a.ast (raw)"
[[nodiscard]] std::string scope_of(const CheckResult& check);
/// "3 scenarios: 2 passed, 1 failed"
[[nodiscard]] std::string scope_of(const RunResult& run);
/// "24 requirements: 18 met, 1 broken, 5 not exercised"
[[nodiscard]] std::string requirement_summary(const CheckResult& check);

/// "CAT010 0/7", or as much of it as there is.
[[nodiscard]] std::string sender_name(std::optional<Category> category,
                                      std::optional<Source> source);
/// "3 waived, 1 known", or "" when all of them count.
[[nodiscard]] std::string excused(const FindingCounts& counts);

/// The result's own notes, unused waivers, and how to pin the editions that were detected.
[[nodiscard]] std::vector<std::string> notes_of(const CheckResult& check);

/// Those that count first, errors before warnings; else in the order of the input.
[[nodiscard]] std::vector<const ListedFinding*> worst_first(const CheckResult& check);

/// The message, or the rule's meaning where the message would only repeat the details.
[[nodiscard]] std::string_view title_of(const ListedFinding& finding);
/// Where it is, what was expected and what was found.
[[nodiscard]] std::vector<LabelledText> details_of(const ListedFinding& finding);
/// The evidence of an expectation, but for its nested check. A label is empty on further lines.
[[nodiscard]] std::vector<LabelledText> details_of(const ExpectationResult& expectation,
                                                   std::string_view file);
/// What is known of a scenario beside its expectations.
[[nodiscard]] std::vector<LabelledText> details_of(const ScenarioResult& scenario);

/// "relay.yaml, 2.50 s"
[[nodiscard]] std::string aside_on(const ScenarioResult& scenario);
/// "p50 0.12 ms, p90 ..."
[[nodiscard]] std::string percentiles_of(const LatencySummary& latency);
/// "12:26:40.250", after the date if there is one.
[[nodiscard]] std::string clock_text(ReportTime time);
[[nodiscard]] std::string seconds_text(std::chrono::nanoseconds duration);

/// The first few hundred octets of `text`, for formats whose size is bounded.
[[nodiscard]] std::string clipped(std::string_view text);

}  // namespace northmark::reports_detail
