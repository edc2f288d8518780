#include <algorithm>

#include <fmt/core.h>

#include "harness/scenario/expectations/field_values.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

struct Tally {
    std::uint64_t records = 0;
    TimedRecord first;
    TimedRecord last;
};

Tally tally_within(const ExpectationContext& context, Window window) {
    Tally tally;
    context.each_record(context.channel(), context.expectation.selection, window,
                        [&](const TimedRecord& seen, const Record& /*record*/) {
                            if (tally.records++ == 0) {
                                tally.first = seen;
                            }
                            tally.last = seen;
                        });
    return tally;
}

}  // namespace

Outcome evaluate(const Count& count, const ExpectationContext& context) {
    const std::string expected = to_string(count.records) + " records";
    const Tally tally = tally_within(context, context.window);
    if (tally.records == 0 && !count.records.ask_for_absence()) {
        return context.nothing_matched(expected);
    }
    const auto records = static_cast<double>(tally.records);
    const Outcome outcome{
        .holds = count.records.contain(records),
        .expected = expected,
        .observed = counted(tally.records, "record"),
        .nearest = tally.records > 0 ? to_string(tally.last) : "",
        .symptom = records > count.records.max.value_or(records) ? "too many" : ""};
    return count.records.max ? context.unless_damaged(outcome) : outcome;
}

Outcome evaluate(const Rate& rate, const ExpectationContext& context) {
    const Duration begin = context.window.from.value_or(Duration{0});
    const Duration end = context.window.until.value_or(context.evidence.input_end);
    const Duration interval = rate.each.value_or(end - begin);
    if (interval <= Duration{0} || interval > end - begin) {
        throw Error("the window is too short for a rate: give 'until', or longer streams");
    }
    Outcome outcome{.holds = true,
                    .expected = to_string(rate.records_per_second) + " records a second" +
                                (rate.each ? " in each " + format_duration(interval) : "")};
    std::map<std::int64_t, std::uint64_t> counts;
    std::uint64_t total = 0;
    context.each_record(context.channel(), context.expectation.selection, {begin, end},
                        [&](const TimedRecord& seen, const Record& /*record*/) {
                            ++counts[(seen.time - begin) / interval];
                            ++total;
                        });
    if (total == 0 && !rate.records_per_second.ask_for_absence()) {
        return context.nothing_matched(outcome.expected);
    }
    const auto observe = [&](std::uint64_t records, Duration from, Duration until) {
        const double per_second = static_cast<double>(records) / Seconds(until - from).count();
        outcome.observed = fmt::format("{:.1f} records a second from {} to {}", per_second,
                                       format_duration(from), format_duration(until));
        return per_second;
    };
    for (std::int64_t index = 0; index < (end - begin) / interval; ++index) {
        const Duration from = begin + index * interval;
        const std::uint64_t records = counts.contains(index) ? counts[index] : 0;
        if (!rate.records_per_second.contain(observe(records, from, from + interval))) {
            outcome.holds = false;
            outcome.nearest = context.nearest_record({from, from + interval});
            return outcome;
        }
    }
    observe(total, begin, end);
    return rate.records_per_second.max ? context.unless_damaged(outcome) : outcome;
}

Outcome evaluate(const Appears& /*appears*/, const ExpectationContext& context) {
    const auto& deadline = context.expectation.window.until;
    const std::string expected =
        "a matching record" + (deadline ? " by " + format_duration(*deadline) : "");
    const Tally tally = tally_within(context, context.window);
    if (tally.records == 0) {
        return context.nothing_matched(expected);
    }
    return {.holds = true,
            .expected = expected,
            .observed = "first at " + format_duration(tally.first.time)};
}

Outcome evaluate(const Never& /*never*/, const ExpectationContext& context) {
    const Tally tally = tally_within(context, context.window);
    const std::size_t packets = context.evidence.channels[context.channel()].packets.size();
    const std::string observed = fmt::format("{} matched, in {}", counted(tally.records, "record"),
                                             counted(packets, "packet"));
    return context.unless_damaged({.holds = tally.records == 0,
                                   .expected = "no matching record",
                                   .observed = observed,
                                   .nearest = tally.records > 0 ? to_string(tally.first) : "",
                                   .symptom = "appeared"});
}

}  // namespace northmark::scenarios
