#include "harness/scenario/expectations/context.hpp"

#include <tuple>

#include <fmt/core.h>

#include "harness/records/record_loop.hpp"
#include "harness/values/json_format.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

Duration distance_from(Window window, Duration time) {
    if (window.contains(time)) {
        return Duration{0};
    }
    return window.from && time < *window.from ? *window.from - time : time - *window.until;
}

double distance_from(const Selection& selection, const Record& record) {
    constexpr double other_sender = 1000;
    const Selection senders{.categories = selection.categories, .sources = selection.sources};
    return (senders.admits(record) ? 0 : other_sender) +
           (selection.where ? selection.where->distance(record) : 0);
}

}  // namespace

Record TimedRecord::record() const {
    RecordReader records(*edition, block);
    const Record* found = records.next();
    while (found->offset() != offset) {
        found = records.next();
    }
    return *found;
}

std::string to_string(const TimedRecord& seen) {
    return fmt::format("at {}, packet {}: {} {}", format_duration(seen.time), seen.packet,
                       northmark::to_string(seen.edition->category()),
                       JsonFormat().items(seen.record()));
}

void ExpectationContext::each_record(ChannelIndex on, const Selection& selection, Window within,
                                     const TakeRecord& take) const {
    TimedPacketSource packets(evidence.channels[on].packets, {}, within);
    while (const Packet* packet = packets.next()) {
        for_each_record(*packet, editions[on], [&](const Record& record) {
            if (selection.admits(record)) {
                take({.time = packet->time->time_since_epoch(),
                      .packet = static_cast<std::uint32_t>(packet->number),
                      .offset = static_cast<std::uint32_t>(record.offset()),
                      .edition = &record.edition(),
                      .block = record.block()},
                     record);
            }
        });
    }
}

void ExpectationContext::each_selected(const TakeRecord& take) const {
    each_record(channel(), expectation.selection, window, take);
}

std::string ExpectationContext::nearest_record(Window within, const Expression* also) const {
    std::optional<TimedRecord> nearest;
    std::pair<double, Duration> least;
    each_record(channel(), {}, {}, [&](const TimedRecord& seen, const Record& record) {
        const std::pair distance{distance_from(expectation.selection, record) +
                                     (also != nullptr ? also->distance(record) : 0),
                                 distance_from(within, seen.time)};
        if (!nearest || distance < least) {
            std::tie(nearest, least) = std::pair(seen, distance);
        }
    });
    return nearest ? to_string(*nearest) : "";
}

Outcome ExpectationContext::nothing_matched(std::string expected) const {
    const std::size_t packets = evidence.channels[channel()].packets.size();
    return {.expected = std::move(expected),
            .observed = packets == 0 ? "nothing arrived on " + name_of(channel())
                                     : fmt::format("no record matched, in {} on {}",
                                                   counted(packets, "packet"), name_of(channel())),
            .nearest = nearest_record(window)};
}

Outcome ExpectationContext::unless_damaged(Outcome outcome) const {
    TimedPacketSource packets(evidence.channels[channel()].packets, {}, window);
    for (const Packet* packet = nullptr; outcome.holds && (packet = packets.next()) != nullptr;) {
        const auto note_damage = [&](const Fault& fault, Category category, Bytes octets) {
            if (!octets.empty() && expectation.selection.admits_damage(category, std::nullopt)) {
                outcome.holds = false;
                outcome.symptom = "undecodable";
                outcome.observed =
                    fmt::format("packet {} cannot be decoded ({}), and may hide records",
                                packet->number, info(fault.rule).id);
            }
        };
        for_each_record(*packet, editions[channel()], [](const Record&) {}, note_damage);
    }
    return outcome;
}

}  // namespace northmark::scenarios
