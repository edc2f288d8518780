#pragma once

#include "reports/formats/table.hpp"
#include "reports/model/evaluation_result.hpp"

namespace northmark::reports_detail {

// What all formats for people show of an evaluation. Nothing here is escaped yet.

/// "9,353 reports from a.ast against b.ast"
[[nodiscard]] std::string scope_of(const EvaluationResult& evaluation);
/// By zone, with the margin of each.
[[nodiscard]] ReportTable performance_table(const EvaluationResult& evaluation);
/// A row for each figure, and a column for each of the first zones. It borrows their names.
[[nodiscard]] ReportTable figure_table(const EvaluationResult& evaluation, std::size_t max_zones);
[[nodiscard]] ReportTable target_table(const EvaluationResult& evaluation, std::size_t max_rows);

}  // namespace northmark::reports_detail
