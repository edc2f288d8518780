#include "harness/evaluate/detail/reference_target.hpp"

namespace northmark::evaluate_detail {

namespace {

constexpr unsigned target_precision = 4;
/// A log's times may be rounded to milliseconds.
constexpr double same_time = 0.002;

EastNorth velocity_between(const ReferencePoint& from, const ReferencePoint& to) {
    return (to.local - from.local) * (1 / (to.time - from.time));
}

}  // namespace

ReferenceTarget::ReferenceTarget(std::uint64_t serial, std::string id, double longest_gap,
                                 ZoneFigures& zones)
    : tally(target_precision),
      serial_(serial),
      id_(std::move(id)),
      longest_gap_(longest_gap),
      zones_(&zones),
      periods_(zones.meters().size()) {}

void ReferenceTarget::add(ReferencePoint point) {
    auto place = points_.end();
    while (place != points_.begin() && std::prev(place)->time > point.time) {
        --place;
    }
    if (place != points_.begin()) {
        TargetIdentity known = std::prev(place)->identity;
        known.update(point.identity);
        point.identity = known;
    }
    if (place - points_.begin() >= static_cast<std::ptrdiff_t>(passed_) &&
        (place == points_.begin() || std::prev(place)->time < point.time)) {
        points_.insert(place, point);
    }
}

std::deque<ReferencePoint>::const_iterator ReferenceTarget::first_from(double time) const {
    // The points are mostly evenly spread, so a guess is close, and few are looked at.
    constexpr int most_steps = 3;
    if (points_.empty() || time <= points_.front().time) {
        return points_.begin();
    }
    if (time > points_.back().time) {
        return points_.end();
    }
    const double share =
        (time - points_.front().time) / (points_.back().time - points_.front().time);
    auto point = points_.begin() +
                 std::max<std::ptrdiff_t>(1, static_cast<std::ptrdiff_t>(std::ceil(
                                                 share * static_cast<double>(points_.size() - 1))));
    for (int step = 0; step < most_steps; ++step) {
        if (point->time < time) {
            ++point;
        } else if (std::prev(point)->time >= time) {
            --point;
        } else {
            return point;
        }
    }
    return std::ranges::lower_bound(points_, time, {}, &ReferencePoint::time);
}

std::optional<ReferenceState> ReferenceTarget::at(double time) const {
    const auto next = first_from(time - same_time);
    if (next == points_.end()) {
        return std::nullopt;
    }
    const bool joins_earlier =
        next != points_.begin() && next->time - std::prev(next)->time <= longest_gap_;
    if (next->time <= time + same_time) {
        const bool joins_later =
            std::next(next) != points_.end() && std::next(next)->time - next->time <= longest_gap_;
        const auto velocity =
            joins_earlier || joins_later
                ? std::optional(velocity_between(*(joins_earlier ? std::prev(next) : next),
                                                 *(joins_later ? std::next(next) : next)))
                : std::nullopt;
        return ReferenceState{next->point, next->local, velocity, &*next, &*next};
    }
    if (!joins_earlier) {
        return std::nullopt;
    }
    const ReferencePoint& before = *std::prev(next);
    const double share = (time - before.time) / (next->time - before.time);
    return ReferenceState{
        {std::lerp(before.point.latitude, next->point.latitude, share),
         before.point.longitude +
             share * std::remainder(next->point.longitude - before.point.longitude, 360)},
        before.local + (next->local - before.local) * share,
        velocity_between(before, *next),
        &before,
        &*next};
}

void ReferenceTarget::end_gap(std::size_t meter, double time, EastNorth local) {
    Period& period = periods_[meter];
    const double length = time - period.last_update;
    if (period.counts.add_gap(length, zones_->meters()[meter].rule) && meter == 0) {
        zones_->add_mark({local.east, local.north, {}, length});
    }
    period.last_update = std::max(period.last_update, time);
}

void ReferenceTarget::close(std::size_t meter) {
    constexpr double shortest_period = 1;
    Period& period = periods_[meter];
    const ReferencePoint& last = points_[passed_ - 1];
    end_gap(meter, last.time, last.local);
    ZoneFigures::GapMeter& total = zones_->meters()[meter];
    if (const double length = period.last_update - period.start; length >= shortest_period) {
        period.counts.expected = static_cast<std::uint64_t>(length / total.rule.interval + 1e-6);
        total.counts += period.counts;
        gaps_ += meter == 0 ? period.counts : GapCounts{};
    }
    period = {};
}

void ReferenceTarget::pass_to(double time) {
    for (; passed_ < points_.size() && points_[passed_].time <= time; ++passed_) {
        const ReferencePoint& point = points_[passed_];
        const bool is_joined =
            passed_ != 0 && point.time - points_[passed_ - 1].time <= longest_gap_;
        if (!has_started_ && !first_) {
            first_ = point;
        }
        for (std::size_t meter = 0; meter < periods_.size() && !is_fixed; ++meter) {
            const bool is_inside = (point.zones >> zones_->meters()[meter].zone & 1) != 0;
            if (periods_[meter].is_open && !(is_inside && is_joined)) {
                close(meter);
            }
            if (is_inside && !periods_[meter].is_open) {
                periods_[meter] = {true, point.time, point.time};
            }
        }
    }
}

void ReferenceTarget::note_start(double time) {
    if (first_ && !is_fixed) {
        const auto note = [&](Tally& one) {
            ++one.starts;
            one.longest_start = std::max(one.longest_start, time - first_->time);
        };
        note(tally);
        zones_->in_each(first_->zones, note);
        first_.reset();
        has_started_ = true;
    }
}

void ReferenceTarget::note_update(double time, EastNorth local) {
    pass_to(time + same_time);
    note_start(time);
    for (std::size_t meter = 0; meter < periods_.size(); ++meter) {
        if (periods_[meter].is_open) {
            end_gap(meter, time, local);
            ++periods_[meter].counts.updates;
        }
    }
}

void ReferenceTarget::forget_before(double time) {
    for (; passed_ > 1 && points_[1].time < time; --passed_) {
        points_.pop_front();
    }
}

TargetFigures ReferenceTarget::finish() {
    for (std::size_t meter = 0; meter < periods_.size(); ++meter) {
        if (periods_[meter].is_open) {
            close(meter);
        }
    }
    // One that was never reported has waited for all its life.
    if (passed_ != 0) {
        note_start(points_[passed_ - 1].time);
    }
    const std::string identity = points_.empty() ? "" : to_string(points_.back().identity);
    return {id_.empty() || identity.empty() ? id_ + identity : id_ + " (" + identity + ')',
            tally.figures(gaps_)};
}

}  // namespace northmark::evaluate_detail
