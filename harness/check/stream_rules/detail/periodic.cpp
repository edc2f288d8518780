#include "harness/check/stream_rules/detail/periodic.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

namespace northmark::stream_detail {
namespace {

constexpr double full_turn = 360;
/// Messages that come faster than this are a burst, not a period.
constexpr double shortest_period = 0.1;

StreamRule rule_of_kind(MessageKind kind) {
    switch (kind) {
        case MessageKind::north_marker:
            return StreamRule::north_marker;
        case MessageKind::update_cycle:
            return StreamRule::update_cycle;
        case MessageKind::configuration:
            return StreamRule::configuration_period;
        default:
            return StreamRule::periodic_status;
    }
}

bool is_about(double step, double usual) {
    return std::abs(step - usual) <= 0.25 * usual;
}

Explanation describe_overdue(const Figures& figures) {
    return {fmt::format("a message of type {} every {}, as {}", figures[0],
                        seconds_text(figures[1]), figures[3] != 0 ? "it states" : "before"),
            fmt::format("none for {}", seconds_text(figures[2]))};
}

Explanation describe_unmarked_turn(const Figures& figures) {
    return {"a north marker in each turn",
            fmt::format("none while the sectors went round by {:.0f}°", figures[0])};
}

Explanation describe_sector(const Figures& figures) {
    return {fmt::format("the sector at {:.5g}°, after {:.5g}°",
                        std::fmod(figures[0] + figures[1], full_turn), figures[0]),
            fmt::format("{:.5g}°", figures[2])};
}

}  // namespace

void Habit::observe(double step) {
    constexpr unsigned convincing_run = 3;
    if (run_length_ == 0 || !is_about(step, run_sum_ / run_length_)) {
        run_sum_ = 0;
        run_length_ = 0;
    }
    run_sum_ += step;
    if (++run_length_ >= convincing_run) {
        usual_ = run_sum_ / run_length_;
    }
}

void SourcePeriods::take_in_full(const RecordFacts& facts, const Moment& moment,
                                 RuleContext& context) {
    if (moment.follows_break) {
        last_sector_.reset();
        antenna_.lose_step();
        for (Beat& beat : beats_) {
            beat.last.reset();
            beat.deadline = never;
        }
    } else if (moment.is_known && moment.now > next_deadline_) {
        report_overdue(moment.now, context.place(facts), context);
    }
    if (facts.kind == MessageKind::sector_crossing) {
        take_sector(facts, moment, context);
    } else if (facts.kind != MessageKind::target_report && facts.kind != MessageKind::other) {
        take_beat(facts, moment, context);
    }
    antenna_.count(facts, context);
    next_deadline_ = never;
    for (Beat& beat : beats_) {
        // What does not come back after a break is missing all the same.
        if (moment.follows_break && moment.is_known && !beat.last && beat.period() > 0) {
            beat.deadline = moment.now + beat.period() * context.thresholds.period_factor;
        }
        next_deadline_ = std::min(next_deadline_, beat.deadline);
    }
}

void SourcePeriods::report_overdue(double now, const StreamFinding& placed, RuleContext& context) {
    for (Beat& beat : beats_) {
        if (now <= beat.deadline) {
            continue;
        }
        const double allowed = beat.period() * context.thresholds.period_factor;
        if (context.is_whole_since(beat.losses)) {
            context.report(beat.rule, placed,
                           {static_cast<double>(beat.type), beat.period(),
                            now - beat.deadline + allowed, beat.stated_period},
                           describe_overdue);
            beat.deadline = never;
        } else {
            // The lost records may have held it, but not the next one.
            beat.losses = context.losses;
            beat.deadline = now + allowed;
        }
    }
}

void SourcePeriods::take_beat(const RecordFacts& facts, const Moment& moment,
                              RuleContext& context) {
    const std::uint64_t type = facts.message_type;
    auto beat = std::ranges::find(beats_, type, &Beat::type);
    if (beat == beats_.end()) {
        beat = beats_.insert(beat, {.rule = rule_of_kind(facts.kind), .type = type});
    }
    const bool is_north = facts.kind == MessageKind::north_marker;
    const Role period = is_north ? Role::rotation_period : Role::report_period;
    const bool may_state_it = !facts.edition->fields_with(period).empty();
    const auto stated = may_state_it ? record_of(facts).get(period) : std::nullopt;
    if (stated && stated->field().allowed.contains(stated->count()) && stated->number() >= 1) {
        beat->stated_period = stated->number();
    }
    beat->losses = context.losses;
    beat->deadline = never;
    if (moment.is_known) {
        if (beat->last && moment.now - *beat->last >= shortest_period) {
            beat->habit.observe(moment.now - *beat->last);
        }
        beat->last = moment.now;
        if (beat->period() > 0) {
            beat->deadline = moment.now + beat->period() * context.thresholds.period_factor;
        }
    }
    if (is_north) {
        antenna_.take_north(facts, moment, stated ? stated->number() : 0, context);
        turned_ = beat->deadline == never ? std::optional(0.0) : std::nullopt;
    }
}

void SourcePeriods::take_sector(const RecordFacts& facts, const Moment& moment,
                                RuleContext& context) {
    const auto value = record_of(facts).get(Role::sector);
    const std::optional<double> before =
        std::exchange(last_sector_, value ? std::optional(value->number()) : std::nullopt);
    const bool is_whole = context.is_whole_since(std::exchange(sector_losses_, context.losses));
    if (!before || !last_sector_ || !is_whole) {
        antenna_.lose_step();
        if (turned_) {
            turned_ = 0;
        }
        return;
    }
    const double step = std::fmod(*last_sector_ - *before + full_turn, full_turn);
    const double usual = sector_step_.usual();
    const bool is_out_of_step = usual > 0 && !is_about(step, usual);
    // Two sectors that change places make three wrong steps, and one finding.
    if (is_out_of_step && !is_out_of_step_) {
        context.report(StreamRule::sector_order, context.place(facts, Role::sector),
                       {*before, usual, *last_sector_}, describe_sector);
    }
    is_out_of_step_ = is_out_of_step;
    if (step > 0) {
        sector_step_.observe(step);
    }
    if (usual > 0 && !is_out_of_step) {
        turn_antenna(step, facts, context);
        const auto north = std::ranges::find(beats_, StreamRule::north_marker, &Beat::rule);
        antenna_.take_next_sector(facts, moment, *before, step,
                                  north != beats_.end() ? north->period() : 0, context);
    } else {
        antenna_.lose_step();
    }
}

/// Finds a missing north marker where its time cannot: none has come, or none tells the time.
void SourcePeriods::turn_antenna(double degrees, const RecordFacts& facts, RuleContext& context) {
    if (!turned_) {
        return;
    }
    *turned_ += degrees;
    if (*turned_ > full_turn * context.thresholds.period_factor) {
        context.report(StreamRule::north_marker, context.place(facts), {*turned_},
                       describe_unmarked_turn);
        turned_.reset();
    }
}

void SourcePeriods::finish(double now, const StreamFinding& last_record, RuleContext& context) {
    report_overdue(now, last_record, context);
}

}  // namespace northmark::stream_detail
