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
    constexpr double seconds_a_day = 86400;
    const Field& field = now.field();
    const double drop = before.number() - now.number();
    const double wrap = std::min(seconds_a_day, field.number_of(field.fitting.highest));
    const bool is_time =
        field.structure->role == Role::time || field.structure->role == Role::other_time;
    return is_time ? (drop > 0 && drop < wrap / 2) || drop < -wrap / 2 : drop > 0;
}

/// Only the first fault is told.
void note_fault(Ruling& ruling, const Sighting& sighting, std::string observed,
                std::string symptom) {
    if (ruling.holds) {
        ruling.holds = false;
        ruling.observed = std::move(observed);
        ruling.nearest = to_string(sighting);
        ruling.symptom = std::move(symptom);
    }
}

}  // namespace

Ruling rule_on(const InOrder& order, const Hearing& hearing) {
    Ruling ruling{.holds = true, .observed = counted(order.steps.size(), "step") + " in order"};
    for (const Expression& step : order.steps) {
        ruling.expected += (ruling.expected.empty() ? "first " : "\nthen ") + step.text();
    }
    std::size_t reached = 0;
    std::optional<std::pair<std::size_t, Sighting>> early;
    bool skipped_step_came = false;
    hearing.each_selected([&](const Sighting& sighting, const Record& record) {
        if (reached < order.steps.size() && order.steps[reached].matches(record)) {
            skipped_step_came = skipped_step_came || early;
            reached += early ? 0 : 1;
            return;
        }
        for (std::size_t later = reached + 1; later < order.steps.size() && !early; ++later) {
            if (order.steps[later].matches(record)) {
                early.emplace(later, sighting);
            }
        }
    });
    if (skipped_step_came) {
        note_fault(ruling, early->second,
                   fmt::format("step {} came before step {}", early->first + 1, reached + 1),
                   "out of order");
    } else if (reached < order.steps.size()) {
        ruling.holds = false;
        ruling.observed = fmt::format("no record matched step {}", reached + 1);
        ruling.nearest = hearing.nearest_record(hearing.window, &order.steps[reached]);
    }
    return ruling;
}

Ruling rule_on(const Ascending& ascending, const Hearing& hearing) {
    Ruling ruling{.holds = true, .expected = ascending.field.text() + " never steps back"};
    std::map<std::string, Value> latest;
    std::uint64_t steps = 0;
    hearing.each_selected([&](const Sighting& sighting, const Record& record) {
        const auto key = key_of(ascending.per, record);
        const std::vector<Value> values = values_at(ascending.field, record);
        if (!key || values.empty()) {
            return;
        }
        const auto [entry, is_first] = latest.try_emplace(*key, values.front());
        steps += is_first ? 0 : 1;
        if (steps_back(entry->second, values.front())) {
            note_fault(ruling, sighting,
                       fmt::format("{} after {}{}", describe(values.front()),
                                   describe(entry->second), for_key(*key)),
                       "out of order");
        }
        entry->second = values.front();
    });
    if (steps == 0) {
        return hearing.nothing_matched(ruling.expected + ", over two records or more");
    }
    if (ruling.holds) {
        ruling.observed = counted(steps, "step") + " in order";
    }
    return ruling;
}

Ruling rule_on(const Period& period, const Hearing& hearing) {
    Ruling ruling{
        .holds = true,
        .expected = fmt::format("an update every {}, give or take {}",
                                format_duration(period.every), format_duration(period.tolerance))};
    const Duration tolerance = period.tolerance + hearing.slack;
    std::map<std::string, Duration> latest;
    std::vector<Duration> gaps;
    std::optional<Sighting> first;
    Sighting last;
    hearing.each_selected([&](const Sighting& sighting, const Record& record) {
        const auto key = key_of(period.per, record);
        if (!key) {
            return;
        }
        first = first.value_or(sighting);
        last = sighting;
        const auto [entry, is_first] = latest.try_emplace(*key, sighting.time);
        if (is_first) {
            return;
        }
        const Duration gap = gaps.emplace_back(sighting.time - entry->second);
        entry->second = sighting.time;
        if (std::chrono::abs(gap - period.every) > tolerance) {
            note_fault(ruling, sighting, "a gap of " + format_duration(gap) + for_key(*key), "");
        }
    });
    if (gaps.empty()) {
        return hearing.nothing_matched(ruling.expected + ", over two updates or more");
    }
    if (first->time - hearing.window.from.value_or(first->time) > period.every + tolerance) {
        note_fault(ruling, *first, "no update before " + format_duration(first->time), "");
    }
    const Duration end = hearing.expectation.window.until.value_or(hearing.evidence.input_end);
    if (end - last.time > period.every + tolerance) {
        note_fault(ruling, last,
                   fmt::format("no update from {} to {}", format_duration(last.time),
                               format_duration(end)),
                   "");
    }
    if (ruling.holds) {
        const auto [shortest, longest] = std::ranges::minmax(gaps);
        ruling.observed = fmt::format("{} of {} to {}", counted(gaps.size(), "gap"),
                                      format_duration(shortest), format_duration(longest));
    }
    return ruling;
}

}  // namespace northmark::scenarios
