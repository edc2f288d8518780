#include "harness/evaluate/detail/zone_figures.hpp"

#include <fmt/core.h>

#include "reports/model/verdict.hpp"

namespace northmark::evaluate_detail {

namespace {

constexpr unsigned zone_precision = 10;
/// For a mean or an RMS.
constexpr std::uint64_t least_samples = 30;

/// With no breach in 3/p samples, the true share is under p with a confidence of 95%.
std::uint64_t samples_to_prove(double allowed_share) {
    return allowed_share > 0
               ? static_cast<std::uint64_t>(std::min(std::ceil(3 / allowed_share - 1e-6), 1e18))
               : least_samples;
}

void check_share(PerformanceCheck& check, std::uint64_t breaches, std::uint64_t samples,
                 double allowed_share) {
    check.samples = samples;
    check.samples_needed = samples_to_prove(allowed_share);
    check.is_broken =
        static_cast<double>(breaches) > allowed_share * static_cast<double>(samples) + 1e-6;
    if (check.unit == "%" && samples != 0) {
        const double share = static_cast<double>(breaches) / static_cast<double>(samples);
        check.measured = check.is_minimum ? 1 - share : share;
    }
}

void check_figure(PerformanceCheck& check, std::optional<double> figure, std::uint64_t samples,
                  std::uint64_t needed) {
    check.measured = figure;
    check.samples = samples;
    check.samples_needed = needed;
    check.is_broken = figure && *figure > check.limit;
}

void check_error(PerformanceCheck& check, const PerformanceLimit& limit, const Distribution& errors,
                 std::uint64_t breaches) {
    const auto summary = errors.summary();
    if (!limit.share) {
        check_figure(check, summary ? std::optional(summary->rms) : std::nullopt, errors.count(),
                     least_samples);
        return;
    }
    check_share(check, breaches, errors.count(), 1 - *limit.share);
    if (summary) {
        // The count is exact, and the percentile may lie half a bin on the other side.
        const double figure = errors.percentile(*limit.share);
        check.measured =
            check.is_broken ? std::max(figure, limit.limit) : std::min(figure, limit.limit);
    }
}

std::uint64_t count_for(Metric metric, const PerformanceFigures& figures) {
    switch (metric) {
        case Metric::false_tracks:
            return figures.false_tracks;
        case Metric::track_changes:
            return figures.track_changes;
        case Metric::track_swaps:
            return figures.track_swaps;
        case Metric::short_tracks:
            return figures.short_tracks;
        default:
            return figures.identity_changes;
    }
}

void check_tally(PerformanceCheck& check, const PerformanceLimit& limit, const Tally& tally,
                 std::uint64_t breaches) {
    const PerformanceFigures figures = tally.figures({});
    const std::uint64_t paired = tally.position.count();
    switch (limit.metric) {
        case Metric::position_error:
            return check_error(check, limit, tally.position, breaches);
        case Metric::speed_error:
            return check_error(check, limit, tally.speed, breaches);
        case Metric::heading_error:
            return check_error(check, limit, tally.heading, breaches);
        case Metric::bias:
            return check_figure(check,
                                figures.bias_m ? std::optional(std::hypot(figures.bias_m->east,
                                                                          figures.bias_m->north))
                                               : std::nullopt,
                                paired, least_samples);
        case Metric::time_error:
            return check_figure(check,
                                figures.time_error_s
                                    ? std::optional(std::abs(*figures.time_error_s))
                                    : std::nullopt,
                                tally.moving, least_samples);
        case Metric::false_reports:
            return check_share(check, breaches + tally.extra, paired + tally.extra, limit.limit);
        case Metric::identification:
            return check_share(check, tally.identifiable - tally.identified, tally.identifiable,
                               1 - limit.limit);
        case Metric::wrong_identification:
            return check_share(check, tally.misidentified, tally.identifiable, limit.limit);
        case Metric::track_start:
            return check_figure(check, figures.track_start_s, tally.starts, 1);
        case Metric::fixed_scatter:
            return check_figure(check, figures.fixed_scatter_m, tally.fixed_reports, least_samples);
        default:
            return check_figure(check, static_cast<double>(count_for(limit.metric, figures)),
                                figures.tracks, 1);
    }
}

double tenths(double metres) {
    return std::round(metres * 10) / 10;
}

}  // namespace

ZoneFigures::ZoneFigures(const PerformanceSettings& settings)
    : settings_(settings), tallies_(settings.zones.size() + 1, Tally(zone_precision)) {
    for (std::size_t zone = 0; zone < tallies_.size(); ++zone) {
        meters_.push_back({zone, GapRule::of({}, settings.gaps)});
    }
    for (const PerformanceLimit& limit : settings.limits) {
        const GapRule rule = GapRule::of(limit.gaps, settings.gaps);
        const auto same = std::ranges::find_if(meters_, [&](const GapMeter& meter) {
            return meter.zone == limit.zone && meter.rule == rule;
        });
        limits_.push_back({static_cast<std::size_t>(same - meters_.begin())});
        if (same == meters_.end()) {
            meters_.push_back({limit.zone, rule});
        }
    }
}

ZoneSet ZoneFigures::zones_at(const std::optional<GeoPoint>& point) const {
    ZoneSet zones = 1;
    for (std::size_t index = 0; point && index < settings_.zones.size(); ++index) {
        zones |= settings_.zones[index].contains(point->latitude, point->longitude)
                     ? ZoneSet{2} << index
                     : 0;
    }
    return zones;
}

void ZoneFigures::add(ZoneSet zones, const PairErrors& errors, double false_beyond) {
    const double distance = errors.position.length();
    in_each(zones, [&](Tally& tally) {
        tally.add(errors);
        tally.counts.false_reports += distance >= false_beyond ? 1 : 0;
    });
    for (std::size_t index = 0; index < limits_.size(); ++index) {
        const PerformanceLimit& limit = settings_.limits[index];
        const bool is_breach =
            (limit.metric == Metric::position_error && distance > limit.limit) ||
            (limit.metric == Metric::speed_error && errors.speed > limit.limit) ||
            (limit.metric == Metric::heading_error && errors.heading > limit.limit) ||
            (limit.metric == Metric::false_reports &&
             distance >= limit.beyond.value_or(false_beyond));
        limits_[index].breaches += is_breach ? zones >> limit.zone & 1 : 0;
    }
}

void ZoneFigures::add_mark(const PlanMark& mark) {
    constexpr std::size_t most_gaps = 300;
    constexpr std::size_t most_errors = 2500;
    if (mark.gap_s) {
        gaps_.push_back(mark);
        std::ranges::push_heap(gaps_, std::greater{}, &PlanMark::gap_s);
        if (gaps_.size() > most_gaps) {
            std::ranges::pop_heap(gaps_, std::greater{}, &PlanMark::gap_s);
            gaps_.pop_back();
        }
    } else if (++offered_marks_ <= most_errors) {
        sample_.push_back(mark);
    } else {
        // Reservoir sampling. Every nth report would be the same few targets' each time.
        std::uint64_t mixed = offered_marks_ * 0x9E37'79B9'7F4A'7C15;
        mixed = (mixed ^ mixed >> 32) * 0xBF58'476D'1CE4'E5B9 >> 8;
        if (const std::uint64_t place = mixed % offered_marks_; place < most_errors) {
            sample_[place] = mark;
        }
    }
}

PerformanceCheck ZoneFigures::check_of(std::size_t index, double false_beyond) const {
    const PerformanceLimit& limit = settings_.limits[index];
    PerformanceCheck check{.zone = limit.zone == 0 ? "all" : settings_.zones[limit.zone - 1].name,
                           .metric = limit.name,
                           .unit = std::string(limit.unit),
                           .limit = limit.limit,
                           .is_minimum = has_minimum(limit.metric)};
    const auto& [zone, rule, gaps] = meters_[limits_[index].meter];
    if (limit.metric == Metric::update_probability) {
        check.parameters = fmt::format("in {}, tolerance {}", figure_text(rule.interval, "s"),
                                       figure_text(rule.tolerance, "s"));
        check_share(check, gaps.missed, gaps.expected, 1 - limit.limit);
    } else if (limit.metric == Metric::long_gaps) {
        check.parameters = fmt::format("from {}, at {}", figure_text(rule.long_gap, "s"),
                                       figure_text(rule.interval, "s"));
        check_share(check, gaps.missed_in_long_gaps, gaps.expected, limit.limit);
    } else {
        check.parameters = limit.metric == Metric::false_reports
                               ? "beyond " + figure_text(limit.beyond.value_or(false_beyond), "m")
                               : "";
        check_tally(check, limit, tallies_[limit.zone], limits_[index].breaches);
    }
    return check;
}

void ZoneFigures::fill(EvaluationResult& result, const LocalFrame* frame,
                       double false_beyond) const {
    for (std::size_t zone = 0; zone < tallies_.size(); ++zone) {
        result.zones[zone == 0 ? "all" : settings_.zones[zone - 1].name] =
            tallies_[zone].figures(meters_[zone].counts);
    }
    for (std::size_t index = 0; index < limits_.size(); ++index) {
        result.requirements.push_back(check_of(index, false_beyond));
    }
    for (const auto* marks : {&sample_, &gaps_}) {
        for (const PlanMark& mark : *marks) {
            result.marks.push_back({std::round(mark.east),
                                    std::round(mark.north),
                                    {tenths(mark.error.east), tenths(mark.error.north)},
                                    mark.gap_s});
        }
    }
    constexpr std::size_t most_outlines = 200;
    constexpr std::size_t most_corners = 100;
    for (const Zone& zone :
         frame != nullptr ? std::span(settings_.zones) : std::span<const Zone>()) {
        for (const Zone::Polygon& polygon :
             std::span(zone.polygons)
                 .first(std::min(zone.polygons.size(), most_outlines - result.outlines.size()))) {
            const Zone::Ring& ring = polygon.rings.front();
            ZoneOutline& outline = result.outlines.emplace_back(ZoneOutline{zone.name});
            for (std::size_t corner = 0; corner < ring.size();
                 corner += ring.size() / most_corners + 1) {
                const EastNorth local = frame->local_of(ring[corner]);
                outline.corners.push_back({std::round(local.east), std::round(local.north)});
            }
        }
    }
}

}  // namespace northmark::evaluate_detail
