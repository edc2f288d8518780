#include "reports/formats/html/charts.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "reports/formats/phrases.hpp"
#include "reports/model/wording.hpp"

namespace northmark::reports_detail {
namespace {

/// The frame of a chart whose values rise from zero.
class ChartFrame {
public:
    static constexpr double left = 64;
    static constexpr double width = 1000;
    static constexpr double top = 34;
    static constexpr double bottom = 190;

    explicit ChartFrame(double highest)
        : step_(round_step(highest > 0 ? highest / 4 : 1)),
          steps_(std::max(1, static_cast<int>(std::ceil(highest / step_)))) {}

    /// `fraction` runs from 0 to 1 across the chart.
    [[nodiscard]] static double x_of(double fraction) { return left + fraction * width; }
    [[nodiscard]] double y_of(double value) const {
        return bottom - (bottom - top) * std::max(value, 0.0) / (step_ * steps_);
    }

    [[nodiscard]] static std::string label_below(double x, std::string_view text) {
        return fmt::format(R"(<path class="grid" d="M{0:.1f} {1}v6"/>)"
                           R"(<text x="{0:.1f}" y="{2}" text-anchor="middle">{3}</text>)",
                           x, bottom, bottom + 20, text);
    }

    [[nodiscard]] std::string figure(std::string_view kind, std::string_view content,
                                     std::string_view caption) const {
        std::string grid;
        for (int line = 0; line <= steps_; ++line) {
            const double y = y_of(line * step_);
            grid += fmt::format(R"(<path class="grid" d="M{} {:.1f}h{}"/>)"
                                R"(<text x="{}" y="{:.1f}" text-anchor="end">{:g}</text>)",
                                left, y, width, left - 8, y + 4, line * step_);
        }
        return fmt::format(R"(<figure><svg class="{0}" role="img" aria-label="{0}" )"
                           R"(viewBox="0 0 1090 218">{1}{2}</svg><figcaption>{3}</figcaption>)"
                           "</figure>\n",
                           kind, grid, content, caption);
    }

private:
    double step_;
    int steps_;
};

/// A long silence is drawn this many bins wide, so that it does not squeeze the rest.
constexpr std::int64_t widest_silence = 60;

/// The column of each bin.
std::vector<std::int64_t> columns_of(const std::vector<RateTimeline::Bin>& bins) {
    std::vector<std::int64_t> columns{0};
    for (std::size_t index = 1; index < bins.size(); ++index) {
        const std::int64_t distance = bins[index].index - bins[index - 1].index;
        columns.push_back(columns.back() + std::min(distance, widest_silence));
    }
    return columns;
}

std::string start_of(const RateTimeline::Bin& bin, const RateTimeline& timeline) {
    const std::int64_t earliest = ReportTime::duration::min() / timeline.bin_width();
    return clock_text(ReportTime(timeline.bin_width() * std::max(bin.index, earliest)));
}

/// "12:26:40" out of "2020-09-13 12:26:40.250".
std::string whole_seconds_of(const std::string& clock) {
    return clock.substr(clock.size() - 12, 8);
}

std::string finding_signs(const RateTimeline::Bin& bin, double x, const std::string& start) {
    const auto sign = [&](std::string_view tone, double y, std::uint64_t count,
                          std::string_view noun) {
        return count == 0 ? ""
                          : fmt::format(R"(<path class="sign {}" d="M{:.1f} {}l-5-10h10z">)"
                                        "<title>{}: {}</title></path>",
                                        tone, x, y, start, counted(count, noun));
    };
    return sign("fail", 13, bin.errors, "error") + sign("warning", 26, bin.warnings, "warning");
}

}  // namespace

double round_step(double least) {
    const double decade = std::pow(10, std::floor(std::log10(least)));
    for (const double factor : {1.0, 2.0, 5.0}) {
        if (decade * factor >= least) {
            return decade * factor;
        }
    }
    return decade * 10;
}

std::string timeline_figure(const RateTimeline& timeline) {
    constexpr double label_spacing = 130;
    const std::vector<RateTimeline::Bin>& bins = timeline.bins();
    const double bin_seconds = std::chrono::duration<double>(timeline.bin_width()).count();
    const auto rate_of = [&](const RateTimeline::Bin& bin) {
        return static_cast<double>(bin.records) / bin_seconds;
    };
    const ChartFrame frame(rate_of(std::ranges::max(bins, {}, &RateTimeline::Bin::records)));
    const std::vector<std::int64_t> columns = columns_of(bins);
    const auto column_count = static_cast<double>(std::max(columns.back() + 1, widest_silence));
    const double bar_width = ChartFrame::width / column_count;

    std::string bars;
    std::string signs;
    double next_label = 0;
    bool has_shortened_silence = false;
    for (std::size_t index = 0; index < bins.size(); ++index) {
        const double x = ChartFrame::x_of(static_cast<double>(columns[index]) / column_count);
        const std::string start = start_of(bins[index], timeline);
        bars += fmt::format("M{:.2f} {}V{:.1f}h{:.2f}V{}z", x, ChartFrame::bottom,
                            frame.y_of(rate_of(bins[index])), bar_width, ChartFrame::bottom);
        signs += finding_signs(bins[index], x + bar_width / 2, start);
        if (x >= next_label) {
            signs += ChartFrame::label_below(x, whole_seconds_of(start));
            next_label = x + label_spacing;
        }
        if (index > 0 && bins[index].index - bins[index - 1].index > widest_silence) {
            signs += fmt::format(R"(<path class="gap" d="M{:.1f} {}V{}"/>)",
                                 x - bar_width * widest_silence / 2, ChartFrame::top,
                                 ChartFrame::bottom);
            has_shortened_silence = true;
        }
    }
    return frame.figure(
        "timeline", fmt::format(R"(<path class="bar" d="{}"/>{})", bars, signs),
        fmt::format("Records per second in steps of {:g} s, from {} UTC. Red marks are errors, "
                    "amber ones warnings.{}",
                    bin_seconds, start_of(bins.front(), timeline),
                    has_shortened_silence ? " A dotted line stands for a long silence." : ""));
}

std::string latency_figure(const LatencySummary& latency) {
    using Milliseconds = std::chrono::duration<double, std::milli>;
    using FloatSeconds = std::chrono::duration<double>;
    const auto samples = std::span(latency.samples)
                             .first(std::min(latency.samples.size(), LatencySummary::max_samples));
    const auto slowest = std::ranges::max(samples, {}, &LatencyPoint::latency).latency;
    const ChartFrame frame(
        Milliseconds(std::max(slowest, latency.limit.value_or(slowest))).count());
    const auto last = std::ranges::max(samples, {}, &LatencyPoint::at).at;
    const double span = std::max(FloatSeconds(last).count(), 0.001);

    std::string content;
    const double step = round_step(span / 8);
    for (int tick = 0; tick * step <= span; ++tick) {
        content += ChartFrame::label_below(ChartFrame::x_of(tick * step / span),
                                           fmt::format("{:g} s", tick * step));
    }
    for (const LatencyPoint& sample : samples) {
        const bool is_late = latency.limit && sample.latency > *latency.limit;
        content += fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="2"/>)",
                               is_late ? "sign fail" : "dot",
                               ChartFrame::x_of(FloatSeconds(sample.at).count() / span),
                               frame.y_of(Milliseconds(sample.latency).count()));
    }
    if (latency.limit) {
        content += fmt::format(R"(<path class="limit" d="M{} {:.1f}h{}"/>)", ChartFrame::left,
                               frame.y_of(Milliseconds(*latency.limit).count()), ChartFrame::width);
    }
    return frame.figure(
        "latency", content,
        fmt::format(
            "Latency in ms over scenario time.{}{}",
            latency.count > samples.size() ? " Each dot is the slowest of its stretch." : "",
            latency.limit ? " The dashed line is the limit." : ""));
}

}  // namespace northmark::reports_detail
