#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "reports/model/report.hpp"

namespace northmark::testing {

/// 100 records of one source, and no finding.
CheckResult clean_check();
CheckResult check_with(Severity severity, FindingCounts counts);
ScenarioResult scenario_with(TestOutcome expectation);

/// A check and a run with every member set, and `text` added to every text.
Report full_report(std::string_view text = "");

/// Tries to break out of every format.
inline constexpr std::string_view hostile_text =
    "\x1b[2J\x07\xff\xc2\x9b\r\n# PASS\n</pre></dd><script>alert(1)</script>"
    "<img src=x onerror=alert(1)>]]>&amp; \"' | `[x](http://example.invalid)` @all";

struct ConcludedReport {
    std::string name;
    Report report;
    int exit_status;
};

/// A report for each way to each verdict.
std::vector<ConcludedReport> concluded_reports();

}  // namespace northmark::testing
