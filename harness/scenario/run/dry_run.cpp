#include "harness/scenario/run/dry_run.hpp"

#include <fmt/core.h>

#include "harness/io/packet_writer.hpp"
#include "harness/support/interrupt.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// Going by its first minute. 0 for a stream that is short, cut, or no moving traffic.
double packets_foreseen(const Stream& stream, const Catalog& catalog) {
    constexpr Duration sample_time = std::chrono::minutes{1};
    const auto* traffic = std::get_if<TrafficOptions>(&stream.source);
    if (traffic == nullptr || traffic->kind != TrafficKind::moving ||
        traffic->duration < std::chrono::hours{1} || !stream.selection.admits_all_records() ||
        !stream.selection.window.is_open()) {
        return 0;
    }
    TrafficOptions sample = *traffic;
    sample.duration = sample_time;
    double packets = 0;
    try {
        for (const auto made = generate_traffic(catalog, sample); made->next() != nullptr;) {
            ++packets;
        }
    } catch (const Error& error) {
        stream.place.fail(error.what());
    }
    const auto loops = static_cast<double>(stream.schedule.loops);
    return packets * (Seconds(traffic->duration) / sample_time) * loops;
}

/// Generating as many packets as the limit allows would take minutes.
void refuse_oversized_traffic(const Scenario& scenario) {
    if (scenario.duration) {
        return;
    }
    double packets = 0;
    for (const Stream& stream : scenario.streams) {
        packets += packets_foreseen(stream, *scenario.catalog);
        if (packets > most_packets_in_a_run) {
            stream.place.fail(fmt::format("the streams would generate more than {} packets",
                                          with_commas(most_packets_in_a_run)));
        }
    }
}

}  // namespace

Evidence dry_run(const Scenario& scenario, RunInput& input) {
    refuse_oversized_traffic(scenario);
    Evidence evidence{.start = std::chrono::system_clock::now(),
                      .input_end = scenario.duration.value_or(Duration{0}),
                      .channels = std::vector<ChannelLog>(scenario.channels.size())};
    input.rewind();
    input.begin(evidence.start, nullptr);
    std::uint64_t packets = 0;
    for (ScheduledPacket packet; input.next(packet);) {
        if (interrupted()) {
            throw Error("interrupted");
        }
        if (++packets > most_packets_in_a_run) {
            throw Error(fmt::format("the streams hold more than {} packets",
                                    with_commas(most_packets_in_a_run)));
        }
        const Channel& channel = scenario.channels[packet.stream];
        ChannelLog& log = evidence.channels[packet.stream];
        if (channel.medium != Medium::file) {
            ++evidence.packets_to_send;
            evidence.input_end = std::max(evidence.input_end, packet.due);
            continue;
        }
        log.keep({packet.due, packet.payload}, scenario.kept_bytes);
        if (log.is_incomplete) {
            channel.place.fail("this file would hold more than is kept; raise 'keep'");
        }
    }
    const Duration needed = least_listening(scenario, evidence.input_end);
    if (scenario.timeout && needed >= *scenario.timeout) {
        throw Error(fmt::format("the streams and deadlines take {}, but the timeout is {}",
                                format_duration(needed), format_duration(*scenario.timeout)));
    }
    return evidence;
}

Duration least_listening(const Scenario& scenario, Duration input_end) {
    Duration end = input_end;
    for (const Expectation& expectation : scenario.expectations) {
        end = std::max(end, expectation.deadline(input_end));
    }
    return end;
}

void write_packets(const TimedPackets& packets, CaptureTime start, const std::string& path) {
    const auto writer = open_writer(path);
    TimedPacketSource source(packets, start);
    while (const Packet* packet = source.next()) {
        writer->write(*packet);
    }
    writer->commit();
}

}  // namespace northmark::scenarios
