#pragma once

#include <string>

#include "reports/model/evaluation_result.hpp"
#include "reports/model/report.hpp"

// Each gives a <figure> with inline SVG, for data that is not empty.
namespace northmark::reports_detail {

[[nodiscard]] std::string timeline_figure(const RateTimeline& timeline);
[[nodiscard]] std::string latency_figure(const LatencySummary& latency);
[[nodiscard]] std::string plan_figure(const SourcePlan& plan);
[[nodiscard]] std::string error_plan_figure(const EvaluationResult& evaluation);
/// Empty if the marks are all gaps.
[[nodiscard]] std::string error_scatter_figure(const EvaluationResult& evaluation);

/// The smallest of 1, 2, 5, 10, 20... and their tenths that is not below `least`, which is over 0.
[[nodiscard]] double round_step(double least);

}  // namespace northmark::reports_detail
