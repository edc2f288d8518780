#include "harness/check/detail/plots.hpp"

#include <algorithm>

namespace northmark::check_detail {

void Plots::start_packet(const Packet& packet, std::span<const RecordFacts> records) {
    if (packet.time) {
        now_ = packet.time;
        return;
    }
    const auto timed = std::ranges::find_if(records, [](const RecordFacts& facts) {
        return facts.has(RecordFacts::has_time) && !facts.has(RecordFacts::has_short_time);
    });
    if (timed != records.end()) {
        now_ = nearest_moment(timed->time);
    }
}

/// The first time of day falls on 1970-01-01. The days stay within that year, whatever the data.
ReportTime Plots::nearest_moment(double seconds_since_midnight) const {
    const Seconds within_day(std::clamp(seconds_since_midnight, 0.0, seconds_per_day));
    const ReportTime first{std::chrono::duration_cast<Duration>(within_day)};
    return std::clamp(on_nearest_day(first, now_.value_or(first)), first, first + 364 * whole_day);
}

void Plots::add(std::span<const RecordFacts> records) {
    if (now_ && !records.empty()) {
        timeline_.add(*now_, records.size());
    }
    for (const RecordFacts& facts : records) {
        const TargetPosition& position = facts.position;
        PlanView* view = position.coordinates == Coordinates::none ? nullptr : view_for(facts);
        if (view == nullptr) {
            continue;
        }
        if (position.coordinates == Coordinates::polar) {
            view->add_polar(position.first, position.second);
        } else {
            view->add(position.first, position.second);
        }
    }
}

PlanView* Plots::view_for(const RecordFacts& facts) {
    const PlanUnit unit =
        facts.position.coordinates == Coordinates::geodetic ? PlanUnit::degrees : PlanUnit::metres;
    const auto source =
        facts.has(RecordFacts::has_source) ? std::optional(facts.source) : std::nullopt;
    for (SourcePlan& plan : plans_) {
        if (plan.category == facts.category && plan.source == source && plan.view.unit() == unit) {
            return &plan.view;
        }
    }
    if (plans_.size() == CheckResult::max_plans) {
        return nullptr;
    }
    return &plans_.emplace_back(SourcePlan{facts.category, source, PlanView(unit)}).view;
}

void Plots::mark(Severity severity) {
    if (now_) {
        timeline_.mark(*now_, severity);
    }
}

void Plots::move_into(CheckResult& result) {
    result.timeline = std::move(timeline_);
    result.plans = std::move(plans_);
}

}  // namespace northmark::check_detail
