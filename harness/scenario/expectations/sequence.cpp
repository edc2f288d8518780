#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "harness/scenario/expectations/field_values.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "harness/values/text_format.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

std::string for_key(const std::string& key) {
    return key.empty() ? "" : " for " + key;
}

/// A time of day that starts over has not gone back.
bool steps_back(const Value& before, const Value& now) {
    const Field& field = now.field();
    const double drop = before.number() - now.number();
    const double wrap = wrap_period_of(field);
    return is_time_of_day(field) ? (drop > 0 && drop < wrap / 2) || drop < -wrap / 2 : drop > 0;
}

/// Only the first fault is reported.
void note_fault(Outcome& outcome, const TimedRecord& seen, std::string observed,
                std::string symptom) {
    if (outcome.holds) {
        outcome.holds = false;
        outcome.observed = std::move(observed);
        outcome.nearest = to_string(seen);
        outcome.symptom = std::move(symptom);
    }
}

}  // namespace

Outcome evaluate(const InOrder& order, const ExpectationContext& context) {
    Outcome outcome{.holds = true, .observed = counted(order.steps.size(), "step") + " in order"};
    for (const Expression& step : order.steps) {
        outcome.expected += (outcome.expected.empty() ? "first " : "\nthen ") + step.text();
    }
    std::size_t reached = 0;
    std::optional<std::pair<std::size_t, TimedRecord>> early;
    bool skipped_step_came = false;
    context.each_selected([&](const TimedRecord& seen, const Record& record) {
        if (reached < order.steps.size() && order.steps[reached].matches(record)) {
            skipped_step_came = skipped_step_came || early;
            reached += early ? 0 : 1;
            return;
        }
        for (std::size_t later = reached + 1; later < order.steps.size() && !early; ++later) {
            if (order.steps[later].matches(record)) {
                early.emplace(later, seen);
            }
        }
    });
    if (skipped_step_came) {
        note_fault(outcome, early->second,
                   fmt::format("step {} came before step {}", early->first + 1, reached + 1),
                   "out of order");
    } else if (reached < order.steps.size()) {
        outcome.holds = false;
        outcome.observed = fmt::format("no record matched step {}", reached + 1);
        outcome.nearest = context.nearest_record(context.window, &order.steps[reached]);
    }
    return outcome;
}

Outcome evaluate(const Ascending& ascending, const ExpectationContext& context) {
    Outcome outcome{.holds = true, .expected = ascending.field.text() + " never steps back"};
    std::map<std::string, Value> latest;
    std::uint64_t steps = 0;
    context.each_selected([&](const TimedRecord& seen, const Record& record) {
        const auto key = key_of(ascending.per, record);
        const std::vector<Value> values = values_at(ascending.field, record);
        if (!key || values.empty()) {
            return;
        }
        const auto [entry, is_first] = latest.try_emplace(*key, values.front());
        steps += is_first ? 0 : 1;
        if (steps_back(entry->second, values.front())) {
            note_fault(outcome, seen,
                       fmt::format("{} after {}{}", describe(values.front()),
                                   describe(entry->second), for_key(*key)),
                       "out of order");
        }
        entry->second = values.front();
    });
    if (steps == 0) {
        return context.nothing_matched(outcome.expected + ", over two records or more");
    }
    if (outcome.holds) {
        outcome.observed = counted(steps, "step") + " in order";
    }
    return outcome;
}

Outcome evaluate(const Period& period, const ExpectationContext& context) {
    Outcome outcome{
        .holds = true,
        .expected = fmt::format("an update every {}, give or take {}",
                                format_duration(period.every), format_duration(period.tolerance))};
    const Duration tolerance = period.tolerance + context.slack;
    std::map<std::string, Duration> latest;
    std::vector<Duration> gaps;
    std::optional<TimedRecord> first;
    TimedRecord last;
    context.each_selected([&](const TimedRecord& seen, const Record& record) {
        const auto key = key_of(period.per, record);
        if (!key) {
            return;
        }
        first = first.value_or(seen);
        last = seen;
        const auto [entry, is_first] = latest.try_emplace(*key, seen.time);
        if (is_first) {
            return;
        }
        const Duration gap = gaps.emplace_back(seen.time - entry->second);
        entry->second = seen.time;
        if (std::chrono::abs(gap - period.every) > tolerance) {
            note_fault(outcome, seen, "a gap of " + format_duration(gap) + for_key(*key), "");
        }
    });
    if (gaps.empty()) {
        return context.nothing_matched(outcome.expected + ", over two updates or more");
    }
    if (first->time - context.window.from.value_or(first->time) > period.every + tolerance) {
        note_fault(outcome, *first, "no update before " + format_duration(first->time), "");
    }
    const Duration end = context.expectation.window.until.value_or(context.evidence.input_end);
    if (end - last.time > period.every + tolerance) {
        note_fault(outcome, last,
                   fmt::format("no update from {} to {}", format_duration(last.time),
                               format_duration(end)),
                   "");
    }
    if (outcome.holds) {
        const auto [shortest, longest] = std::ranges::minmax(gaps);
        outcome.observed = fmt::format("{} of {} to {}", counted(gaps.size(), "gap"),
                                       format_duration(shortest), format_duration(longest));
    }
    return outcome;
}

}  // namespace northmark::scenarios
