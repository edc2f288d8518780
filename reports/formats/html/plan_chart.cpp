#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include <fmt/core.h>

#include "reports/formats/html/charts.hpp"
#include "reports/formats/phrases.hpp"
#include "reports/model/wording.hpp"

namespace northmark::reports_detail {
namespace {

constexpr int plan_width = 1600;
constexpr int plan_height = 1000;

struct CellRange {
    double low = 0;
    double high = 0;

    [[nodiscard]] double span() const { return high - low; }
    [[nodiscard]] double middle() const { return (low + high) / 2; }
};

using CellAxis = std::int32_t PlanView::Cell::*;

std::vector<std::int32_t> sorted_along(const std::vector<PlanView::Cell>& cells, CellAxis axis) {
    std::vector<std::int32_t> values;
    values.reserve(cells.size());
    for (const PlanView::Cell& cell : cells) {
        values.push_back(cell.*axis);
    }
    std::ranges::sort(values);
    return values;
}

/// All but the outer `share` at either end.
CellRange inner_range(const std::vector<std::int32_t>& sorted, double share) {
    const auto cut = static_cast<std::size_t>(static_cast<double>(sorted.size()) * share);
    return {static_cast<double>(sorted[cut]), static_cast<double>(sorted[sorted.size() - 1 - cut])};
}

/// What to show of one axis: nothing further than `reach` from `core`, nor the last stragglers.
CellRange shown_range(std::vector<std::int32_t> sorted, CellRange core, double reach) {
    constexpr double stragglers = 0.002;
    std::erase_if(sorted, [&](std::int32_t value) {
        return value < core.low - reach || value > core.high + reach;
    });
    return inner_range(sorted, stragglers);
}

/// Maps cells to pixels, north up and at one scale in both directions.
class PlanProjection {
public:
    PlanProjection(const PlanView& view, const std::vector<PlanView::Cell>& cells) {
        constexpr double outside_core = 0.1;
        constexpr double metres_per_degree = 111'195;
        constexpr double margin = 1.12;
        constexpr double least_metres_shown = 200;
        const auto easts = sorted_along(cells, &PlanView::Cell::east);
        const auto norths = sorted_along(cells, &PlanView::Cell::north);
        const CellRange east_core = inner_range(easts, outside_core);
        const CellRange north_core = inner_range(norths, outside_core);
        const double reach = 2 * std::max({east_core.span(), north_core.span(), 1.0});
        east_ = shown_range(easts, east_core, reach);
        north_ = shown_range(norths, north_core, reach);

        cell_width_ = cell_height_ = view.cell_size();
        if (view.unit() == PlanUnit::degrees) {
            const double latitude = north_.middle() * view.cell_size() * std::numbers::pi / 180;
            cell_height_ *= metres_per_degree;
            cell_width_ = cell_height_ * std::max(std::cos(latitude), 0.01);
        }
        metres_per_pixel_ = margin * std::max({(east_.span() + 1) * cell_width_ / plan_width,
                                               (north_.span() + 1) * cell_height_ / plan_height,
                                               least_metres_shown / plan_height});
    }

    [[nodiscard]] double x_of(double east) const {
        return plan_width / 2.0 + (east - east_.middle()) * cell_width_ / metres_per_pixel_;
    }
    [[nodiscard]] double y_of(double north) const {
        return plan_height / 2.0 - (north - north_.middle()) * cell_height_ / metres_per_pixel_;
    }
    [[nodiscard]] double metres_per_pixel() const { return metres_per_pixel_; }
    [[nodiscard]] double cell_pixels() const { return cell_height_ / metres_per_pixel_; }
    [[nodiscard]] double middle_east() const { return east_.middle(); }
    [[nodiscard]] double middle_north() const { return north_.middle(); }

private:
    CellRange east_;
    CellRange north_;
    double cell_width_ = 1;  ///< In metres.
    double cell_height_ = 1;
    double metres_per_pixel_ = 1;
};

/// Positions by pixel row and column.
using PixelCounts = std::map<std::pair<int, int>, std::uint64_t>;

/// A path of dots for each shade; the more positions, the brighter.
std::string plan_dots(const PixelCounts& pixels, double size) {
    struct Shade {
        std::uint64_t least;
        std::string_view colour;
    };
    constexpr std::array<Shade, 3> shades{{{1, "#2fa8e0"}, {2, "#7be3f5"}, {6, "#fff1b8"}}};
    std::string paths;
    for (std::size_t shade = 0; shade < shades.size(); ++shade) {
        std::string moves = "M0 0";
        std::pair<int, int> last;
        for (const auto& [pixel, count] : pixels) {
            const bool is_brighter = shade + 1 < shades.size() && count >= shades[shade + 1].least;
            if (count >= shades[shade].least && !is_brighter) {
                moves +=
                    fmt::format("m{} {}h0", pixel.second - last.second, pixel.first - last.first);
                last = pixel;
            }
        }
        paths += fmt::format(R"(<path class="dots" stroke="{}" stroke-width="{:.1f}" d="{}"/>)",
                             shades[shade].colour, size, moves);
    }
    return paths;
}

/// Grid lines, and a bar as long as one square.
std::string plan_grid(const PlanProjection& projection) {
    constexpr double least_spacing = 110;
    constexpr double inset = 30;
    const double metres = round_step(least_spacing * projection.metres_per_pixel());
    const double spacing = metres / projection.metres_per_pixel();
    std::string lines;
    for (int line = 0; line * spacing < plan_width; ++line) {
        lines += fmt::format("M{:.0f} 0v{}M0 {:.0f}h{}", inset + line * spacing, plan_height,
                             plan_height - inset - line * spacing, plan_width);
    }
    const std::string length =
        metres < 1000 ? fmt::format("{:g} m", metres) : fmt::format("{:g} km", metres / 1000);
    return fmt::format(R"(<path class="grid" d="{0}"/><path class="scale" d="M{1} {2}h{3:.0f}"/>)"
                       R"(<text x="{1}" y="{4}">{5}</text>)",
                       lines, inset, plan_height - inset, spacing, plan_height - inset - 12,
                       length);
}

std::string plan_centre(const PlanView& view, const PlanProjection& projection) {
    const double east = projection.middle_east() * view.cell_size();
    const double north = projection.middle_north() * view.cell_size();
    if (view.unit() == PlanUnit::degrees) {
        return fmt::format("latitude {:.3f}°, longitude {:.3f}°", north, east);
    }
    return fmt::format("x {:.0f} m, y {:.0f} m", east, north);
}

}  // namespace

std::string plan_figure(const SourcePlan& plan) {
    const std::vector<PlanView::Cell> cells = plan.view.cells();
    const PlanProjection projection(plan.view, cells);
    PixelCounts pixels;
    std::uint64_t inside = 0;
    std::uint64_t outside = 0;
    for (const PlanView::Cell& cell : cells) {
        const double x = projection.x_of(cell.east);
        const double y = projection.y_of(cell.north);
        if (x < 0 || x > plan_width || y < 0 || y > plan_height) {
            outside += cell.count;
            continue;
        }
        inside += cell.count;
        pixels[{static_cast<int>(y), static_cast<int>(x)}] += cell.count;
    }
    // A few positions need larger dots to be seen.
    const double least_dot = pixels.size() < 2000 ? 6 : 3;
    return fmt::format(
        R"(<figure><svg class="plan" role="img" aria-label="plan view" viewBox="0 0 {} {}">{}{})"
        "</svg><figcaption><b>{}</b>: {} around {}{}.</figcaption></figure>\n",
        plan_width, plan_height, plan_grid(projection),
        plan_dots(pixels, std::clamp(projection.cell_pixels() * 1.2, least_dot, 12.0)),
        sender_name(plan.category, plan.source), counted(inside, "position"),
        plan_centre(plan.view, projection),
        outside == 0 ? "" : fmt::format(", and {} outside the picture", with_commas(outside)));
}

}  // namespace northmark::reports_detail
