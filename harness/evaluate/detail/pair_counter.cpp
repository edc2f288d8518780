#include "harness/evaluate/detail/pair_counter.hpp"

#include <utility>

#include "harness/records/units.hpp"

namespace northmark::evaluate_detail {

namespace {

/// A track may begin and end this many seconds before and after its target does in the reference.
constexpr double edge_seconds = 5;

PairErrors errors_of(const PendingReport& pending, const ReferenceState& state) {
    const TargetReport& report = pending.report;
    PairErrors errors{.position = pending.local - state.local,
                      .target_velocity = state.velocity.value_or(EastNorth{})};
    if (report.velocity && state.velocity) {
        const EastNorth own = *report.velocity;
        const EastNorth truth = *state.velocity;
        errors.speed = std::abs(own.length() - truth.length());
        if (truth.length() >= Tally::least_speed) {
            errors.heading = std::abs(std::atan2(own.east * truth.north - own.north * truth.east,
                                                 own.east * truth.east + own.north * truth.north)) /
                             radians_per_degree;
        }
    }
    errors.could_be_identified = !state.after->identity.is_empty();
    errors.is_misidentified = report.identity.contradicts(state.before->identity) &&
                              report.identity.contradicts(state.after->identity);
    errors.is_identified =
        !errors.is_misidentified && (report.identity.shares_a_part_with(state.after->identity) ||
                                     report.identity.shares_a_part_with(state.before->identity));
    return errors;
}

}  // namespace

void PairCounter::note_address(std::uint64_t serial, const TargetReport& report) {
    coverage_of(serial, report.sender).last_address = report.time;
}

/// Whether the source reports the target with another track, before this report and after it.
bool PairCounter::is_duplicate(const InputTrack& track, ReferenceTarget& target) {
    const PendingReport& first = track.pending.front();
    const Coverage& coverage = coverage_of(target.serial(), first.report.sender);
    if (first.by_address != target.serial() && first.report.identity.address != 0 &&
        coverage.last_address > first.report.time - edge_seconds) {
        return true;
    }
    if (coverage.number == track.number || !track.is_numbered) {
        return false;
    }
    const auto other = coverage.track.lock();
    return other && other->target == target.serial() && !other->pending.empty() &&
           !other->pending.front().report.ends_track &&
           (other->pending.front().by_address == target.serial() ||
            other->pending.front().distance_to(target.serial())) &&
           associate(*other, gate) == target.serial();
}

void PairCounter::note_track(const InputTrack& track, ReferenceTarget& target, ZoneSet zones) {
    const TargetReport& report = track.pending.front().report;
    Coverage& coverage = coverage_of(target.serial(), report.sender);
    coverage.last_time = report.time;
    if (!track.is_numbered || (coverage.number == track.number && !coverage.track.expired())) {
        return;
    }
    if (coverage.number && coverage.number != track.number) {
        const auto count = [](Tally& tally) { ++tally.counts.track_changes; };
        count(target.tally);
        zones_.in_each(zones, count);
    }
    coverage.number = track.number;
    coverage.track = track.weak_from_this();
}

void PairCounter::count_unpaired(InputTrack& track, bool is_duplicate) {
    const PendingReport& first = track.pending.front();
    const auto is_on_a_target = [&](const PendingReport& next) {
        return next.by_address != 0 && next.report.time < first.report.time + edge_seconds;
    };
    const bool is_at_edge =
        first.report.ends_track ||
        (track.target != 0 && first.report.time < track.last_near + edge_seconds) ||
        std::ranges::any_of(track.pending, is_on_a_target);
    const bool is_false =
        !first.report.is_fixed && is_reference_complete && (is_duplicate || !is_at_edge);
    track.false_reports += is_false ? 1 : 0;
    zones_.in_each(zones_.zones_at(first.report.point), [&](Tally& tally) {
        ++tally.counts.unpaired;
        tally.extra += is_false ? 1 : 0;
        tally.counts.false_reports += is_false ? 1 : 0;
    });
}

/// Whether the report is one of the last of a track whose target has left the reference. It must
/// not be paired with a target that appears close by.
bool PairCounter::outlives_its_target(const InputTrack& track) {
    const PendingReport& first = track.pending.front();
    const bool ends_soon = first.report.ends_track ||
                           track.pending.back().report.time < track.last_near + edge_seconds;
    const ReferenceTarget* own =
        ends_soon && first.by_address == 0 ? window_.find(track.target) : nullptr;
    return own != nullptr && !own->at(first.report.time);
}

void PairCounter::count_against_reference(InputTrack& track) {
    const PendingReport& first = track.pending.front();
    const double time = first.report.time;
    if (!first.report.point) {
        return;
    }
    ReferenceTarget* target =
        outlives_its_target(track) ? nullptr : window_.find(associate(track, gate));
    const auto state = target != nullptr ? target->at(time) : std::nullopt;
    if (!state || is_duplicate(track, *target)) {
        count_unpaired(track, state.has_value());
        return;
    }
    const ZoneSet zones = zones_.zones_at(state->point);
    const ReferenceTarget* former =
        track.target != target->serial() ? window_.find(track.target) : nullptr;
    const bool has_swapped = former != nullptr && former->at(time) && track.is_numbered;
    const PairErrors errors = errors_of(first, *state);
    if (std::exchange(track.target, target->serial()) != target->serial() ||
        first.by_address == track.target || errors.position.length() <= gate) {
        track.last_near = time;
    }
    const auto count = [&](Tally& tally) {
        ++tally.counts.pairs;
        tally.counts.track_swaps += has_swapped ? 1 : 0;
    };
    zones_.in_each(zones, count);
    if (first.report.is_fixed || target->is_fixed) {
        return;
    }
    count(target->tally);
    target->tally.add(errors);
    target->tally.counts.false_reports += errors.position.length() >= false_beyond() ? 1 : 0;
    zones_.add(zones, errors, false_beyond());
    zones_.add_mark(
        {state->local.east, state->local.north, {errors.position.east, errors.position.north}});
    note_track(track, *target, zones);
    target->note_update(time, state->local);
}

void PairCounter::count_alone(InputTrack& track) {
    const PendingReport& first = track.pending.front();
    if (!first.report.point) {
        return;
    }
    const ZoneSet zones = zones_.zones_at(first.report.point);
    zones_.in_each(zones, [](Tally& tally) { ++tally.counts.unpaired; });
    TargetReport report = first.report;
    report.identity = track.identity;
    if (ReferenceTarget* target =
            report.is_fixed ? nullptr : window_.add(report, first.local, nullptr)) {
        zones_.add_mark({first.local.east, first.local.north});
        note_track(track, *target, zones);
        target->note_update(report.time, first.local);
    }
}

void PairCounter::count_in_track(InputTrack& track) {
    const PendingReport& first = track.pending.front();
    const TargetReport& report = first.report;
    if (track.reports++ == 0) {
        track.first_zones = zones_.zones_at(report.point);
    }
    if (track.identity.contradicts(report.identity) && !report.is_fixed) {
        zones_.in_each(zones_.zones_at(report.point),
                       [](Tally& tally) { ++tally.counts.identity_changes; });
    }
    track.identity.update(report.identity);
    track.is_fixed = track.is_fixed || report.is_fixed;
    if (report.is_fixed && report.point) {
        // Welford's way to a sum of squares about a mean that is not known yet.
        const EastNorth step = first.local - track.fixed_mean;
        const auto count = static_cast<double>(++track.fixed_positions);
        track.fixed_mean = track.fixed_mean + step * (1 / count);
        zones_.in_each(zones_.zones_at(report.point), [&](Tally& tally) {
            tally.fixed_reports += count > 1 ? 1 : 0;
            tally.fixed_squares += step.length() * step.length() * (count - 1) / count;
        });
    }
}

void PairCounter::close(const InputTrack& track, bool is_whole) {
    constexpr std::uint64_t fewest_updates = 10;
    constexpr double shortest_life = 30;
    // Fewer false reports are false plots, each with a number of its own.
    constexpr std::uint64_t fewest_false = 3;
    if (!track.is_numbered || track.is_fixed) {
        return;
    }
    zones_.in_each(track.first_zones, [&](Tally& tally) {
        ++tally.counts.tracks;
        tally.counts.false_tracks +=
            track.false_reports >= fewest_false && 2 * track.false_reports > track.reports ? 1 : 0;
        tally.counts.short_tracks +=
            is_whole && (track.reports < fewest_updates ||
                         track.last_time - track.first_time < shortest_life)
                ? 1
                : 0;
    });
}

void PairCounter::forget_before(double time) {
    std::erase_if(coverages_, [&](const auto& entry) {
        return std::max(entry.second.last_time, entry.second.last_address) < time &&
               window_.find(entry.first >> 28U) == nullptr;
    });
}

}  // namespace northmark::evaluate_detail
