#include "reports/formats/evaluation_tables.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::reports_detail {

namespace {

std::string figure_cell(std::optional<double> figure, std::string_view unit) {
    return figure ? figure_text(*figure, unit) : "";
}

std::string summary_cell(const std::optional<ErrorSummary>& error, double ErrorSummary::* part,
                         std::string_view unit) {
    return error ? figure_text((*error).*part, unit) : "";
}

std::string part_cell(const std::optional<ErrorPart>& part) {
    return part ? fmt::format("{} / {}", figure_text(part->mean, ""), figure_text(part->rms, "m"))
                : "";
}

std::vector<std::pair<std::string, std::string>> figure_cells(const PerformanceFigures& zone,
                                                              bool has_reference) {
    const auto against_reference = [&](std::uint64_t count) {
        return has_reference ? with_commas(count) : "";
    };
    return {
        {"Pairs", against_reference(zone.pairs)},
        {"Unpaired reports", against_reference(zone.unpaired)},
        {"Probability of update", figure_cell(zone.update_probability, "%")},
        {"Update rate", figure_cell(zone.update_rate, "")},
        {"Long gaps", with_commas(zone.long_gaps)},
        {"Position error, p50", summary_cell(zone.position_error_m, &ErrorSummary::p50, "m")},
        {"Position error, p95", summary_cell(zone.position_error_m, &ErrorSummary::p95, "m")},
        {"Position error, p99", summary_cell(zone.position_error_m, &ErrorSummary::p99, "m")},
        {"Position error, RMS", summary_cell(zone.position_error_m, &ErrorSummary::rms, "m")},
        {"Bias, east / north", zone.bias_m
                                   ? fmt::format("{} / {}", figure_text(zone.bias_m->east, ""),
                                                 figure_text(zone.bias_m->north, "m"))
                                   : ""},
        {"Along, mean / RMS", part_cell(zone.along_m)},
        {"Across, mean / RMS", part_cell(zone.across_m)},
        {"Time stamp error", figure_cell(zone.time_error_s, "s")},
        {"Speed error, p95", summary_cell(zone.speed_error_mps, &ErrorSummary::p95, "m/s")},
        {"Heading error, p95", summary_cell(zone.heading_error_deg, &ErrorSummary::p95, "°")},
        {"False reports", against_reference(zone.false_reports)},
        {"Identification correct", figure_cell(zone.identification, "%")},
        {"Identification wrong", figure_cell(zone.wrong_identification, "%")},
        {"Tracks", with_commas(zone.tracks)},
        {"False tracks", against_reference(zone.false_tracks)},
        {"Short tracks", with_commas(zone.short_tracks)},
        {"Track number changes", with_commas(zone.track_changes)},
        {"Track swaps", against_reference(zone.track_swaps)},
        {"Identity changes", with_commas(zone.identity_changes)},
        {"Longest start of a track", figure_cell(zone.track_start_s, "s")},
        {"Scatter of fixed transponders", figure_cell(zone.fixed_scatter_m, "m")},
    };
}

std::string result_word(const PerformanceCheck& check) {
    if (check.is_unproved()) {
        return "needs " + with_commas(check.samples_needed);
    }
    return check.is_broken ? "FAIL" : "pass";
}

}  // namespace

std::string scope_of(const EvaluationResult& evaluation) {
    return fmt::format("{} from {}{}", counted(evaluation.reports, "report"), evaluation.input,
                       evaluation.reference.empty() ? ", without a reference"
                                                    : " against " + evaluation.reference);
}

ReportTable performance_table(const EvaluationResult& evaluation) {
    ReportTable table{{{"Zone"},
                       {"Requirement"},
                       {"Limit", true},
                       {"Measured", true},
                       {"Margin", true},
                       {"Samples", true},
                       {"Result"}}};
    for (const PerformanceCheck& check : evaluation.requirements) {
        const double margin =
            (check.limit - check.measured.value_or(0)) * (check.is_minimum ? -1 : 1);
        table.rows.push_back(
            {check.zone, check.metric + (check.parameters.empty() ? "" : ' ' + check.parameters),
             (check.is_minimum ? ">= " : "<= ") + figure_text(check.limit, check.unit),
             figure_cell(check.measured, check.unit),
             check.measured ? figure_text(margin + 0.0, check.unit) : "",
             with_commas(check.samples), result_word(check)});
    }
    return table;
}

ReportTable figure_table(const EvaluationResult& evaluation, std::size_t max_zones) {
    ReportTable table{{{"Figure"}}};
    for (const bool is_all : {true, false}) {
        for (const auto& [name, zone] : evaluation.zones) {
            if ((name == "all") != is_all || table.columns.size() > max_zones) {
                continue;
            }
            table.columns.push_back({name, true});
            std::size_t row = 0;
            for (auto& [title, cell] : figure_cells(zone, !evaluation.reference.empty())) {
                if (row == table.rows.size()) {
                    table.rows.push_back({title});
                }
                table.rows[row++].push_back(std::move(cell));
            }
        }
    }
    std::erase_if(table.rows, [](const auto& row) {
        return std::ranges::count(row, "") == std::ssize(row) - 1;
    });
    return table;
}

ReportTable target_table(const EvaluationResult& evaluation, std::size_t max_rows) {
    ReportTable table{{{"Worst targets"},
                       {"Pairs", true},
                       {"Updates", true},
                       {"Long gaps", true},
                       {"p95", true},
                       {"Largest", true},
                       {"Track changes", true}}};
    for (const auto& [name, figures] :
         std::span(evaluation.targets).first(std::min(max_rows, evaluation.targets.size()))) {
        table.rows.push_back({name, with_commas(figures.pairs),
                              figure_cell(figures.update_probability, "%"),
                              with_commas(figures.long_gaps),
                              summary_cell(figures.position_error_m, &ErrorSummary::p95, "m"),
                              summary_cell(figures.position_error_m, &ErrorSummary::max, "m"),
                              with_commas(figures.track_changes)});
    }
    table.left_out = evaluation.targets.size() - table.rows.size();
    return table;
}

}  // namespace northmark::reports_detail
