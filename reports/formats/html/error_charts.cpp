#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "reports/formats/html/charts.hpp"
#include "reports/formats/html/html_page.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::reports_detail {

namespace {

constexpr double error_chart_size = 1000;

/// The strictest limit on the position error, or else the p95 that was measured.
std::pair<double, std::string> error_circle_of(const EvaluationResult& evaluation) {
    const PerformanceCheck* strictest = nullptr;
    for (const PerformanceCheck& check : evaluation.requirements) {
        if (check.metric.starts_with("position_error") &&
            (strictest == nullptr || check.limit < strictest->limit)) {
            strictest = &check;
        }
    }
    if (strictest != nullptr) {
        return {strictest->limit,
                fmt::format("the limit of {} in {}", strictest->metric, strictest->zone)};
    }
    const auto all = evaluation.zones.find("all");
    return {all != evaluation.zones.end() && all->second.position_error_m
                ? all->second.position_error_m->p95
                : 0,
            "the measured p95"};
}

/// A square of the plane, north up.
struct ChartSquare {
    ErrorOffset middle;
    double width = 1;

    [[nodiscard]] double x_of(double east) const {
        return std::clamp(0.5 + (east - middle.east) / width, -9.0, 9.0) * error_chart_size;
    }
    [[nodiscard]] double y_of(double north) const {
        return std::clamp(0.5 - (north - middle.north) / width, -9.0, 9.0) * error_chart_size;
    }
    [[nodiscard]] std::string dot(double east, double north) const {
        return fmt::format("M{:.0f} {:.0f}h0", x_of(east), y_of(north));
    }
    [[nodiscard]] std::string scale_bar() const {
        const double metres = round_step(width / 10);
        return fmt::format(
            R"(<path class="scale" d="M30 970h{:.0f}"/><text x="30" y="955">{}</text>)",
            metres / width * error_chart_size, figure_text(metres, "m"));
    }
};

/// Leaves out the few marks that lie far from the rest.
ChartSquare square_around(const std::vector<PlanMark>& marks) {
    const auto range_of = [&](double PlanMark::* axis) {
        std::vector<double> values;
        std::ranges::transform(marks, std::back_inserter(values), [&](const PlanMark& mark) {
            return std::clamp(mark.*axis, -1e8, 1e8);
        });
        std::ranges::sort(values);
        const std::size_t left_out = values.size() / 100;
        return std::pair(values[left_out], values[values.size() - 1 - left_out]);
    };
    const auto [west, east] = range_of(&PlanMark::east);
    const auto [south, north] = range_of(&PlanMark::north);
    return {{(west + east) / 2, (south + north) / 2},
            1.15 * std::max({east - west, north - south, 200.0})};
}

std::string error_dots(const std::string& within, const std::string& beyond) {
    return fmt::format(
        R"(<path stroke="#2fa8e0" stroke-width="5" d="{}"/><path stroke="#ff7b83" stroke-width="8" d="{}"/>)",
        within, beyond);
}

std::string square_figure(std::string_view label, const std::string& content,
                          const std::string& caption) {
    return fmt::format(
        R"(<figure><svg class="plan" role="img" aria-label="{0}" viewBox="0 0 {1} {1}">{2}</svg><figcaption>{3}</figcaption></figure>)"
        "\n",
        label, error_chart_size, content, html_text(caption));
}

}  // namespace

std::string error_plan_figure(const EvaluationResult& evaluation) {
    const ChartSquare square = square_around(evaluation.marks);
    const double radius = error_circle_of(evaluation).first;
    std::string zones;
    for (const ZoneOutline& outline : evaluation.outlines) {
        std::string path;
        for (const ErrorOffset& corner : outline.corners) {
            path += fmt::format("{}{:.0f} {:.0f}", path.empty() ? 'M' : 'L',
                                square.x_of(corner.east), square.y_of(corner.north));
        }
        if (!outline.corners.empty()) {
            const ErrorOffset top = std::ranges::max(
                outline.corners, {},
                [](const ErrorOffset& corner) { return corner.north - corner.east / 100; });
            zones += fmt::format(
                R"(<path stroke="#4cc38a" stroke-width="2" d="{}z"/><text x="{:.0f}" y="{:.0f}">{}</text>)",
                path, std::max(square.x_of(top.east), 8.0), square.y_of(top.north) - 8,
                html_text(outline.name));
        }
    }
    std::string within;
    std::string beyond;
    std::string gaps;
    for (const PlanMark& mark : evaluation.marks) {
        if (mark.gap_s) {
            gaps += fmt::format(
                R"(<circle cx="{:.0f}" cy="{:.0f}" r="11" fill="none" stroke="#f0b04a" stroke-width="3"><title>a gap of {}</title></circle>)",
                square.x_of(mark.east), square.y_of(mark.north), figure_text(*mark.gap_s, "s"));
        } else {
            (std::hypot(mark.error.east, mark.error.north) > radius ? beyond : within) +=
                square.dot(mark.east, mark.north);
        }
    }
    const std::string errors = evaluation.reference.empty() ? ""
                                                            : fmt::format(" Red: an error over {}.",
                                                                          figure_text(radius, "m"));
    return square_figure("errors and gaps on the plan",
                         zones + error_dots(within, beyond) + gaps + square.scale_bar(),
                         "A sample of the reports." + errors + " Rings: long gaps. Green: zones.");
}

std::string error_scatter_figure(const EvaluationResult& evaluation) {
    std::vector<double> lengths;
    for (const PlanMark& mark : evaluation.marks) {
        if (!mark.gap_s) {
            lengths.push_back(std::min(std::hypot(mark.error.east, mark.error.north), 1e8));
        }
    }
    if (lengths.empty() || evaluation.reference.empty()) {
        return "";
    }
    std::ranges::sort(lengths);
    const auto [radius, meaning] = error_circle_of(evaluation);
    const ChartSquare square{
        {}, 2.4 * std::max({std::min(radius, 1e8), lengths[lengths.size() * 99 / 100], 0.5})};
    std::string within;
    std::string beyond;
    for (const PlanMark& mark : evaluation.marks) {
        if (!mark.gap_s) {
            (std::hypot(mark.error.east, mark.error.north) > radius ? beyond : within) +=
                square.dot(mark.error.east, mark.error.north);
        }
    }
    const std::string frame = fmt::format(
        R"(<path class="grid" d="M500 0v1000M0 500h1000"/><text x="510" y="28">north</text><text x="935" y="490">east</text>)"
        R"(<circle cx="500" cy="500" r="{:.0f}" fill="none" stroke="#ff7b83" stroke-width="2" stroke-dasharray="10 8"/>)",
        square.x_of(radius) - square.x_of(0));
    return square_figure(
        "scatter of the position error", frame + error_dots(within, beyond) + square.scale_bar(),
        fmt::format("Input minus reference, for {}. The circle is {}, {}.",
                    counted(lengths.size(), "pair"), meaning, figure_text(radius, "m")));
}

}  // namespace northmark::reports_detail
