#include <algorithm>

#include <fmt/core.h>

#include "harness/scenario/expectations/field_values.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

struct Tally {
    std::uint64_t records = 0;
    Sighting first;
    Sighting last;
};

Tally tally_within(const Hearing& hearing, Window window) {
    Tally tally;
    hearing.each_record(hearing.channel(), hearing.expectation.selection, window,
                        [&](const Sighting& sighting, const Record& /*record*/) {
                            if (tally.records++ == 0) {
                                tally.first = sighting;
                            }
                            tally.last = sighting;
                        });
    return tally;
}

}  // namespace

Ruling rule_on(const Count& count, const Hearing& hearing) {
    const std::string expected = to_string(count.records) + " records";
    const Tally tally = tally_within(hearing, hearing.window);
    if (tally.records == 0 && !count.records.ask_for_absence()) {
        return hearing.nothing_matched(expected);
    }
    const auto records = static_cast<double>(tally.records);
    const Ruling ruling{.holds = count.records.contain(records),
                        .expected = expected,
                        .observed = counted(tally.records, "record"),
                        .nearest = tally.records > 0 ? to_string(tally.last) : "",
                        .symptom = records > count.records.max.value_or(records) ? "too many" : ""};
    return count.records.max ? hearing.unless_damaged(ruling) : ruling;
}

Ruling rule_on(const Rate& rate, const Hearing& hearing) {
    const Duration begin = hearing.window.from.value_or(Duration{0});
    const Duration end = hearing.window.until.value_or(hearing.evidence.input_end);
    const Duration interval = rate.each.value_or(end - begin);
    if (interval <= Duration{0} || interval > end - begin) {
        throw Error("the window is too short for a rate: give 'until', or longer streams");
    }
    Ruling ruling{.holds = true,
                  .expected = to_string(rate.records_per_second) + " records a second" +
                              (rate.each ? " in each " + format_duration(interval) : "")};
    std::map<std::int64_t, std::uint64_t> counts;
    std::uint64_t total = 0;
    hearing.each_record(hearing.channel(), hearing.expectation.selection, {begin, end},
                        [&](const Sighting& sighting, const Record& /*record*/) {
                            ++counts[(sighting.time - begin) / interval];
                            ++total;
                        });
    if (total == 0 && !rate.records_per_second.ask_for_absence()) {
        return hearing.nothing_matched(ruling.expected);
    }
    const auto observe = [&](std::uint64_t records, Duration from, Duration until) {
        const double per_second = static_cast<double>(records) / Seconds(until - from).count();
        ruling.observed = fmt::format("{:.1f} records a second from {} to {}", per_second,
                                      format_duration(from), format_duration(until));
        return per_second;
    };
    for (std::int64_t index = 0; index < (end - begin) / interval; ++index) {
        const Duration from = begin + index * interval;
        const std::uint64_t records = counts.contains(index) ? counts[index] : 0;
        if (!rate.records_per_second.contain(observe(records, from, from + interval))) {
            ruling.holds = false;
            ruling.nearest = hearing.nearest_record({from, from + interval});
            return ruling;
        }
    }
    observe(total, begin, end);
    return rate.records_per_second.max ? hearing.unless_damaged(ruling) : ruling;
}

Ruling rule_on(const Appears& /*appears*/, const Hearing& hearing) {
    const auto& deadline = hearing.expectation.window.until;
    const std::string expected =
        "a matching record" + (deadline ? " by " + format_duration(*deadline) : "");
    const Tally tally = tally_within(hearing, hearing.window);
    if (tally.records == 0) {
        return hearing.nothing_matched(expected);
    }
    return {.holds = true,
            .expected = expected,
            .observed = "first at " + format_duration(tally.first.time)};
}

Ruling rule_on(const Never& /*never*/, const Hearing& hearing) {
    const Tally tally = tally_within(hearing, hearing.window);
    const std::size_t packets = hearing.evidence.channels[hearing.channel()].packets.size();
    const std::string observed = fmt::format("{} matched, in {}", counted(tally.records, "record"),
                                             counted(packets, "packet"));
    return hearing.unless_damaged({.holds = tally.records == 0,
                                   .expected = "no matching record",
                                   .observed = observed,
                                   .nearest = tally.records > 0 ? to_string(tally.first) : "",
                                   .symptom = "appeared"});
}

}  // namespace northmark::scenarios
