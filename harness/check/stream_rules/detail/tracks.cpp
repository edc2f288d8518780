#include "harness/check/stream_rules/detail/tracks.hpp"

#include <fmt/core.h>

#include "harness/records/units.hpp"

namespace northmark::stream_detail {
namespace {

constexpr std::uint32_t keyed_by_address = 1U << 31;

double squared(double number) {
    return number * number;
}

double speed_squared(const RecordFacts& facts) {
    return squared(facts.velocity_x) + squared(facts.velocity_y);
}

/// Of two positions in the same coordinates, in square metres.
double distance_squared(const TargetPosition& from, const TargetPosition& to) {
    const double first = double{to.first} - from.first;
    const double second = double{to.second} - from.second;
    if (to.coordinates == Coordinates::cartesian) [[likely]] {
        return squared(first) + squared(second);
    }
    if (to.coordinates == Coordinates::polar) {
        return squared(first) +
               4.0 * from.first * to.first * squared(std::sin(second * radians_per_degree / 2));
    }
    const double east = std::remainder(first, 360) * std::cos(to.second * radians_per_degree);
    return (squared(east) + squared(second)) * squared(metres_per_degree);
}

/// Never less than `distance_squared`, and without trigonometry.
double distance_squared_at_most(const TargetPosition& from, const TargetPosition& to) {
    const double first = squared(double{to.first} - from.first);
    const double second = squared(double{to.second} - from.second);
    if (to.coordinates == Coordinates::cartesian) [[likely]] {
        return first + second;
    }
    if (to.coordinates == Coordinates::polar) {
        return first + double{from.first} * to.first * second * squared(radians_per_degree);
    }
    return (first + second) * squared(metres_per_degree);
}

/// A radar's error in azimuth grows with the range.
double noise_from_range(const TargetPosition& position) {
    constexpr double azimuth_noise = 1 * radians_per_degree;
    if (position.coordinates == Coordinates::geodetic) {
        return 0;
    }
    const bool is_polar = position.coordinates == Coordinates::polar;
    return azimuth_noise * (is_polar
                                ? position.first
                                : std::max(std::abs(position.first), std::abs(position.second)));
}

Role first_role_of(Coordinates coordinates) {
    if (coordinates == Coordinates::cartesian) {
        return Role::x;
    }
    return coordinates == Coordinates::polar ? Role::range : Role::latitude;
}

std::string target_name(double key) {
    const auto whole = static_cast<std::uint32_t>(key);
    return (whole & keyed_by_address) != 0
               ? fmt::format("address {:06X}", whole & ~keyed_by_address)
               : fmt::format("track {}", whole - 1);
}

Explanation describe_update_after_end(const Figures& figures) {
    return {fmt::format("no report of {} for {} after its end", target_name(figures[0]),
                        seconds_text(figures[2])),
            fmt::format("one after {}", seconds_text(figures[1]))};
}

Explanation describe_shared_address(const Figures& figures) {
    return {fmt::format("one live track with the address {:06X}",
                        static_cast<std::uint32_t>(figures[0])),
            fmt::format("{} and {}", target_name(figures[1]), target_name(figures[2]))};
}

Explanation describe_jump(const Figures& figures) {
    return {fmt::format("{} to move {:.0f} m at most in {}", target_name(figures[0]), figures[1],
                        seconds_text(figures[2])),
            fmt::format("a jump of {:.0f} m", figures[3])};
}

}  // namespace

SourceTracks::SourceTracks(const Edition& edition, const StreamThresholds& thresholds)
    : max_speed_(is_surface_category(edition)
                     ? std::min(thresholds.surface_speed, thresholds.max_speed)
                     : thresholds.max_speed) {}

/// The record's track, started anew if the old one of that number is over.
inline SourceTracks::Track& SourceTracks::follow(const RecordFacts& facts, double now,
                                                 RuleContext& context) {
    const std::uint32_t key = facts.has(RecordFacts::has_track)
                                  ? std::max((facts.track + 1) & ~keyed_by_address, 1U)
                                  : facts.address | keyed_by_address;
    Track& track = tracks_.find_or_add(key, now, facts, context);
    const double age = now - track.time;
    const bool is_other_target =
        facts.address != track.address && facts.address != 0 && track.address != 0;
    // Neither a report that was overtaken nor the end flag once more is an update.
    const bool is_revived = track.has_ended && age >= 0 && !facts.has(RecordFacts::ends_track);
    if (is_revived && age < context.thresholds.track_reuse && !is_other_target) [[unlikely]] {
        context.report(StreamRule::track_after_end, context.place(facts, Role::track_number),
                       {static_cast<double>(key), age, context.thresholds.track_reuse},
                       describe_update_after_end);
    }
    if (is_revived || is_other_target || std::abs(age) > context.thresholds.track_timeout)
        [[unlikely]] {
        track = {.key = key, .time = now};
    }
    return track;
}

/// A track that takes over from another is no fault. It is one when the first goes on as well.
inline void SourceTracks::check_address(const Track& track, const RecordFacts& facts, double now,
                                        RuleContext& context) {
    Address& address = addresses_.find_or_add(facts.address, now, facts, context);
    if (std::abs(now - address.time) > context.thresholds.track_timeout) [[unlikely]] {
        address = {.key = facts.address};
    }
    address.time = now;
    if (facts.has(RecordFacts::ends_track)) [[unlikely]] {
        address.track_key = address.track_key == track.key ? 0 : address.track_key;
        return;
    }
    const std::uint32_t other = std::exchange(address.track_key, track.key);
    if (other != track.key && other != 0 && track.address == facts.address && !address.is_reported)
        [[unlikely]] {
        address.is_reported = true;
        context.report(StreamRule::address_shared, context.place(facts, Role::address),
                       {static_cast<double>(facts.address), static_cast<double>(track.key),
                        static_cast<double>(other)},
                       describe_shared_address);
    }
}

inline void SourceTracks::check_position(Track& track, const RecordFacts& facts, double now,
                                         RuleContext& context) const {
    const Fix before = track.last;
    track.last.time = now;
    track.last.position = facts.position;
    if (before.position.coordinates != facts.position.coordinates) {
        return;
    }
    const double elapsed = std::abs(now - before.time);
    const double reach = max_speed_ * elapsed + context.thresholds.position_noise;
    if (distance_squared_at_most(before.position, facts.position) <= squared(reach)) [[likely]] {
        return;
    }
    const double distance = std::sqrt(distance_squared(before.position, facts.position));
    const double allowed = reach + noise_from_range(facts.position);
    // The last report of a track may have a position that means nothing.
    if (distance > allowed && !facts.has(RecordFacts::ends_track)) {
        context.report(StreamRule::position_jump,
                       context.place(facts, first_role_of(facts.position.coordinates)),
                       {static_cast<double>(track.key), allowed, elapsed, distance}, describe_jump);
        // The way back from one stray position is not a second jump.
        track.last = {};
        track.anchor = {};
    }
}

inline void SourceTracks::compare_motion(Track& track, const RecordFacts& facts, double now,
                                         const RuleContext& context) {
    // Long enough for the motion to outweigh the noise, and too short for much of a turn.
    constexpr double shortest_baseline = 1.9;
    const double elapsed = now - track.anchor.time;
    const bool has_anchor = track.anchor.position.coordinates == track.last.position.coordinates;
    if (has_anchor && std::abs(elapsed) < shortest_baseline) {
        return;
    }
    if (has_anchor && track.last.position.coordinates != Coordinates::none) {
        velocity_.compare(
            VelocityScale::Reference::motion, speed_squared(facts),
            distance_squared(track.anchor.position, facts.position) / squared(elapsed), context);
    }
    track.anchor = track.last;
}

void SourceTracks::take(const RecordFacts& facts, const Moment& moment, RuleContext& context) {
    const bool has_velocity = facts.has(RecordFacts::has_velocity);
    if (has_velocity) {
        velocity_.take(facts, context);
        velocity_.compare(VelocityScale::Reference::polar_velocity, speed_squared(facts),
                          squared(facts.ground_speed), context);
    }
    const bool has_track = facts.has(RecordFacts::has_track);
    const bool has_address = facts.has(RecordFacts::has_address);
    if (!moment.is_known || !(has_track || has_address)) {
        return;
    }
    Track& track = follow(facts, moment.now, context);
    if (has_track && has_address) {
        check_address(track, facts, moment.now, context);
        track.address = facts.address;
    }
    // A capture's clock is too coarse a measure of speed.
    if (facts.position.coordinates != Coordinates::none && facts.has(RecordFacts::has_time)) {
        const double measured_at = moment.now - facts.sent_after;
        check_position(track, facts, measured_at, context);
        if (has_velocity) {
            compare_motion(track, facts, measured_at, context);
        }
    }
    track.time = std::max(track.time, moment.now);
    track.has_ended = track.has_ended || facts.has(RecordFacts::ends_track);
}

void SourceTracks::release(RuleContext& context) {
    tracks_.release(context.track_budget);
    addresses_.release(context.track_budget);
}

}  // namespace northmark::stream_detail
