#pragma once

#include <string>
#include <vector>

#include "reports/formats/table.hpp"
#include "reports/model/report.hpp"

// The tables that all formats for people share. Their cells are not escaped yet.
namespace northmark::reports_detail {

// Each keeps its first `max_rows`, and drops the columns that are empty in all of them.
[[nodiscard]] ReportTable source_table(const CheckResult& check, std::size_t max_rows);
[[nodiscard]] ReportTable finding_table(const CheckResult& check, std::size_t max_rows);
[[nodiscard]] ReportTable set_aside_table(const CheckResult& check, std::size_t max_rows);
[[nodiscard]] ReportTable coverage_table(const CheckResult& check, std::size_t max_rows);
/// The conformance statement: those that are broken first, and those never exercised last.
[[nodiscard]] ReportTable requirement_table(const CheckResult& check, std::size_t max_rows);
[[nodiscard]] ReportTable input_table(const CheckResult& check, std::size_t max_rows);
[[nodiscard]] ReportTable scenario_table(const RunResult& run, std::size_t max_rows);

/// Errors first, then failures; else in the order in which they ran.
[[nodiscard]] std::vector<const ScenarioResult*> worst_first(const RunResult& run);

/// "and 12 more in the JSON report"
[[nodiscard]] std::string more_in_json(std::size_t count);

}  // namespace northmark::reports_detail
