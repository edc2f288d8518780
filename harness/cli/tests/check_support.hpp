#pragma once

#include <string>
#include <vector>

#include "harness/support/testing/program.hpp"
#include "reports/formats/json.hpp"
#include "reports/model/totals.hpp"

namespace northmark::testing {

/// A run of `check`, with its JSON report.
struct Checked {
    int status = 0;
    std::string json;
    Report report;

    [[nodiscard]] const CheckResult& result() const { return report.check.value(); }

    /// Of one rule, or of all whose id opens so.
    [[nodiscard]] FindingCounts counts(std::string_view rule) const {
        FindingCounts sum;
        for (const FindingGroup& group : result().groups) {
            sum += group.rule.starts_with(rule) ? group.counts : FindingCounts{};
        }
        return sum;
    }
};

inline Checked run_for_report(const std::string& command, std::vector<std::string> arguments,
                              std::string_view input = "") {
    arguments.insert(arguments.begin(), {command, "--report", "json=-"});
    const Outcome outcome = run_northmark(std::move(arguments), input);
    EXPECT_NE(outcome.out, "") << outcome.err;
    return {outcome.status, outcome.out, report_from_json(outcome.out)};
}

inline Checked checked(std::vector<std::string> arguments, std::string_view input = "") {
    return run_for_report("check", std::move(arguments), input);
}

}  // namespace northmark::testing
