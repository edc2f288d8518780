#include <filesystem>

#include <fmt/core.h>

#include "harness/compare/diff/compare.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "harness/scenario/expectations/pairing.hpp"

namespace northmark::scenarios {
namespace {

Ruling ruling_from(const CompareResult& result, const SideNames& names) {
    Ruling ruling{.holds = result.is_equal(),
                  .expected = "the same records as " + names.a,
                  .observed = summary_of(result, names)};
    if (result.differences() > 0) {
        ruling.observed += '\n' + differences_of(result, names);
    }
    return ruling;
}

/// A record that was sent just before a window ends comes out after it. So an output belongs to
/// the window when its input does, and by its own time only if it has none.
RecordFeed outputs_of_window(RecordFeed outputs, const Origin& origin, const Hearing& hearing) {
    std::map<std::pair<std::uint64_t, std::uint64_t>, Duration> sent_at;
    for (const Transit& transit : pair_records(origin, hearing, {})) {
        if (transit.output) {
            sent_at[{transit.output->packet, transit.output->offset}] = transit.input.time;
        }
    }
    return [outputs = std::move(outputs), sent_at = std::move(sent_at), &hearing] {
        const TimedPackets& packets = hearing.evidence.channels[hearing.channel()].packets;
        std::optional<ComparedRecord> record;
        while ((record = outputs())) {
            const auto [packet, offset] = record->place();
            const auto sent = sent_at.find({packet, offset});
            if (hearing.window.contains(sent != sent_at.end() ? sent->second
                                                              : packets[packet - 1].time)) {
                break;
            }
        }
        return record;
    };
}

}  // namespace

Ruling rule_on(const SameAs& same, const Hearing& hearing) {
    const ChannelIndex input = same.origin.channel;
    Editions& editions = hearing.editions[input];
    TimedPacketSource sent(hearing.evidence.channels[input].packets, {}, hearing.window);
    TimedPacketSource received(hearing.evidence.channels[hearing.channel()].packets);
    RecordFeed outputs = records_to_compare(received, editions, hearing.expectation.selection);
    if (!hearing.window.is_open()) {
        outputs = outputs_of_window(std::move(outputs), same.origin, hearing);
    }
    const CompareResult result =
        compare_records(records_to_compare(sent, editions, same.origin.selection),
                        std::move(outputs), same.options);
    Ruling ruling =
        ruling_from(result, {hearing.name_of(input), hearing.name_of(hearing.channel())});
    if (result.differences() > 0) {
        const char* unpaired = result.missing > 0 ? "missing" : "extra";
        ruling.symptom = result.changed > 0 ? "changed" : unpaired;
    } else if (!ruling.holds) {
        return hearing.nothing_matched(ruling.expected);
    }
    return ruling;
}

Ruling rule_on(const Golden& golden, const Hearing& hearing) {
    if (!std::filesystem::exists(golden.path)) {
        throw Error(golden.path + " does not exist; --update-golden writes it");
    }
    const auto recording =
        open_recordings({golden.path}, {.catalog = hearing.scenario.catalog.get()});
    TimedPacketSource received(hearing.evidence.channels[hearing.channel()].packets, {},
                               hearing.window);
    Editions& editions = hearing.editions[hearing.channel()];
    const Selection& selection = hearing.expectation.selection;
    const CompareResult result =
        compare_records(records_to_compare(*recording, editions, selection),
                        records_to_compare(received, editions, selection), golden.options);
    if (recording->error_count() > 0) {
        throw Error(golden.path + " is damaged; 'northmark check' says where");
    }
    Ruling ruling = ruling_from(result, {"golden", hearing.name_of(hearing.channel())});
    ruling.expected = "the same records as " + golden.path;
    return ruling;
}

}  // namespace northmark::scenarios
