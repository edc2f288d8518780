#include "harness/check/stream_rules/detail/antenna.hpp"

#include <utility>

#include <fmt/core.h>

#include "northmark/codec/extents.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark::stream_detail {

namespace {

bool is_required(StreamRule rule, const RecordFacts& facts) {
    return requirement_of(facts.edition, info(rule).id, nullptr) != nullptr;
}

Explanation describe_rotation(const Figures& figures) {
    return {fmt::format("a period of {}, as between the north markers", seconds_text(figures[0])),
            seconds_text(figures[1])};
}

Explanation describe_sector_time(const Figures& figures) {
    return {fmt::format("this sector {} after the one before", seconds_text(figures[0])),
            fmt::format("it {} {} that", seconds_text(std::abs(figures[1])),
                        figures[1] < 0 ? "before" : "after")};
}

}  // namespace

void AntennaTurns::take_north(const RecordFacts& facts, const Moment& moment, double stated_period,
                              RuleContext& context) {
    const auto before = std::exchange(
        last_north_, facts.has(RecordFacts::has_time) ? std::optional(moment.now) : std::nullopt);
    const double turn = before && last_north_ ? *last_north_ - *before : 0;
    const bool is_regular =
        std::abs(turn - std::exchange(last_turn_, turn)) < 0.05 * turn && turn >= 1;
    if (!is_regular || stated_period == 0 || !context.is_whole_since(context.losses)) {
        return;
    }
    const bool is_wrong = std::abs(turn - stated_period) > 0.1 * turn;
    if (is_wrong && !is_period_wrong_ && is_required(StreamRule::rotation_period, facts)) {
        context.report(StreamRule::rotation_period, context.place(facts, Role::rotation_period),
                       {turn, stated_period}, describe_rotation);
    }
    is_period_wrong_ = is_wrong;
}

void AntennaTurns::take_next_sector(const RecordFacts& facts, const Moment& moment, double before,
                                    double step, double period, RuleContext& context) {
    constexpr double south = 180;
    constexpr double whole_turn = 360;
    if (before < south && before + step >= south) {
        end_turn(facts, context);
    }
    const auto last =
        std::exchange(last_sector_time_,
                      facts.has(RecordFacts::has_time) ? std::optional(moment.now) : std::nullopt);
    quiet_degrees_ -= step;
    if (!last || !last_sector_time_ || period == 0) {
        return;
    }
    const double expected = period * step / whole_turn;
    // Two sectors' time allows for the wind on the antenna, and for coarse clocks.
    if (const double taken = *last_sector_time_ - *last;
        std::abs(taken - expected) > std::max(period / 16, expected / 2)) {
        if (quiet_degrees_ < 0 && is_required(StreamRule::sector_time, facts)) {
            context.report(StreamRule::sector_time, context.place(facts, Role::time),
                           {expected, taken}, describe_sector_time);
        }
        quiet_degrees_ = whole_turn;
    }
}

void AntennaTurns::lose_step() {
    is_turn_whole_ = false;
    last_sector_time_.reset();
}

void AntennaTurns::end_turn(const RecordFacts& facts, RuleContext& context) {
    const auto rules = facts.edition->stream_rules();
    for (std::size_t index = 0; index < rules.size() && is_turn_whole_; ++index) {
        const PresenceRule& rule = *rules[index].rule;
        const bool is_wrong = rule.kind == PresenceRule::Kind::per_turn && !rule.allows_fewer &&
                              counts_.at(index) != rule.count;
        if (!std::exchange(is_count_wrong_.at(index), is_wrong) && is_wrong) {
            context.report_defined(facts, index, counts_.at(index));
        }
    }
    counts_ = {};
    is_turn_whole_ = true;
}

void AntennaTurns::count(const RecordFacts& facts, RuleContext& context) {
    for (std::uint64_t rules = facts.stream_holding; rules != 0;) {
        const std::size_t index = take_lowest(rules);
        const PresenceRule& rule = *facts.edition->stream_rules()[index].rule;
        if (++counts_.at(index) == rule.count + 1 && rule.allows_fewer && is_turn_whole_) {
            context.report_defined(facts, index, counts_.at(index));
        }
    }
}

}  // namespace northmark::stream_detail
