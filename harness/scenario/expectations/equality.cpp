#include <filesystem>

#include <fmt/core.h>

#include "harness/compare/diff/compare.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "harness/scenario/expectations/pairing.hpp"

namespace northmark::scenarios {
namespace {

Outcome outcome_from(const CompareResult& result, const SideNames& names) {
    Outcome outcome{.holds = result.is_equal(),
                    .expected = "the same records as " + names.a,
                    .observed = summary_of(result, names)};
    if (result.differences() > 0) {
        outcome.observed += '\n' + differences_of(result, names);
    }
    return outcome;
}

/// A record that was sent just before a window ends comes out after it. So an output belongs to
/// the window when its input does, and by its own time only if it has none.
RecordFeed outputs_of_window(RecordFeed outputs, const Origin& origin,
                             const ExpectationContext& context) {
    std::map<std::pair<std::uint64_t, std::uint64_t>, Duration> sent_at;
    for (const Transit& transit : pair_records(origin, context, {})) {
        if (transit.output) {
            sent_at[{transit.output->packet, transit.output->offset}] = transit.input.time;
        }
    }
    return [outputs = std::move(outputs), sent_at = std::move(sent_at), &context] {
        const TimedPackets& packets = context.evidence.channels[context.channel()].packets;
        std::optional<ComparedRecord> record;
        while ((record = outputs())) {
            const auto [packet, offset] = record->place();
            const auto sent = sent_at.find({packet, offset});
            if (context.window.contains(sent != sent_at.end() ? sent->second
                                                              : packets[packet - 1].time)) {
                break;
            }
        }
        return record;
    };
}

}  // namespace

Outcome evaluate(const SameAs& same, const ExpectationContext& context) {
    const ChannelIndex input = same.origin.channel;
    Editions& editions = context.editions[input];
    TimedPacketSource sent(context.evidence.channels[input].packets, {}, context.window);
    TimedPacketSource received(context.evidence.channels[context.channel()].packets);
    RecordFeed outputs = records_to_compare(received, editions, context.expectation.selection);
    if (!context.window.is_open()) {
        outputs = outputs_of_window(std::move(outputs), same.origin, context);
    }
    const CompareResult result =
        compare_records(records_to_compare(sent, editions, same.origin.selection),
                        std::move(outputs), same.options);
    Outcome outcome =
        outcome_from(result, {context.name_of(input), context.name_of(context.channel())});
    if (result.differences() > 0) {
        const char* unpaired = result.missing > 0 ? "missing" : "extra";
        outcome.symptom = result.changed > 0 ? "changed" : unpaired;
    } else if (!outcome.holds) {
        return context.nothing_matched(outcome.expected);
    }
    return outcome;
}

Outcome evaluate(const Golden& golden, const ExpectationContext& context) {
    if (!std::filesystem::exists(golden.path)) {
        throw Error(golden.path + " does not exist; --update-golden writes it");
    }
    const auto recording =
        open_recordings({golden.path}, {.catalog = context.scenario.catalog.get()});
    TimedPacketSource received(context.evidence.channels[context.channel()].packets, {},
                               context.window);
    Editions& editions = context.editions[context.channel()];
    const Selection& selection = context.expectation.selection;
    const CompareResult result =
        compare_records(records_to_compare(*recording, editions, selection),
                        records_to_compare(received, editions, selection), golden.options);
    if (recording->error_count() > 0) {
        throw Error(golden.path + " is damaged; 'northmark check' says where");
    }
    Outcome outcome = outcome_from(result, {"golden", context.name_of(context.channel())});
    outcome.expected = "the same records as " + golden.path;
    return outcome;
}

}  // namespace northmark::scenarios
