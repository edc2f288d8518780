#include "harness/scenario/suite/minimize.hpp"

#include <utility>

#include <fmt/core.h>

#include "harness/records/record_loop.hpp"
#include "harness/scenario/run/dry_run.hpp"
#include "harness/scenario/suite/shrink.hpp"
#include "harness/support/interrupt.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

using SentPackets = std::vector<ScheduledPacket>;

/// The way in which a run fails: by what the system did, or else by one expectation.
struct FailureSignature {
    std::optional<std::size_t> expectation;
    std::string symptom;

    [[nodiscard]] bool shows_in(const Trial& trial) const {
        if (!expectation) {
            return trial.execution.error.empty() && trial.execution.failure == symptom;
        }
        return !trial.judged.empty() && trial.execution.failure.empty() &&
               trial.judged[*expectation].symptom == symptom;
    }
};

std::optional<FailureSignature> signature_of(const Trial& trial) {
    if (!trial.execution.failure.empty() && trial.execution.has_started) {
        return FailureSignature{.symptom = trial.execution.failure};
    }
    for (std::size_t index = 0; index < trial.judged.size(); ++index) {
        if (!trial.judged[index].symptom.empty()) {
            return FailureSignature{index, trial.judged[index].symptom};
        }
    }
    return std::nullopt;
}

SentPackets sent_in(const Scenario& scenario, const Evidence& evidence) {
    SentPackets packets;
    for (ChannelIndex index = 0; index < scenario.channels.size(); ++index) {
        if (scenario.channels[index].direction == Direction::send) {
            for (const TimedPacket& packet : evidence.channels[index].packets) {
                packets.push_back({.due = packet.time, .payload = packet.payload, .stream = index});
            }
        }
    }
    std::ranges::stable_sort(packets, {}, &ScheduledPacket::due);
    return packets;
}

SentPackets without_pauses(SentPackets packets) {
    Duration due{0};
    Duration previous{0};
    for (ScheduledPacket& packet : packets) {
        due += std::min<Duration>(packet.due - previous, std::chrono::milliseconds{1});
        previous = std::exchange(packet.due, due);
    }
    return packets;
}

/// A record, or a block that is damaged and so stays whole.
struct PayloadPiece {
    std::size_t packet = 0;
    std::optional<std::size_t> block;  ///< Of a record: its offset.
    Bytes octets;
};

void add_pieces(std::size_t packet, Bytes payload, Editions& editions,
                std::vector<PayloadPiece>& pieces) {
    BlockReader blocks(payload);
    while (const auto block = blocks.next()) {
        std::vector<PayloadPiece> records;
        bool is_damaged = false;
        for_each_record(
            Packet{.payload = block->octets}, editions,
            [&](const Record& record) {
                records.push_back({packet, block->offset, record.octets()});
            },
            [&](const Fault&, Category, Bytes) { is_damaged = true; });
        if (is_damaged) {
            records = {{.packet = packet, .octets = block->octets}};
        }
        pieces.insert(pieces.end(), records.begin(), records.end());
    }
    if (!blocks.rest().empty() || payload.empty()) {
        pieces.push_back({.packet = packet, .octets = blocks.rest()});
    }
}

SentPackets assemble(const std::vector<PayloadPiece>& pieces, const SentPackets& originals) {
    SentPackets packets;
    const PayloadPiece* previous = nullptr;
    std::size_t block_start = 0;
    for (const PayloadPiece& piece : pieces) {
        const ScheduledPacket& original = originals[piece.packet];
        const bool is_new_packet = previous == nullptr || previous->packet != piece.packet;
        if (is_new_packet) {
            packets.push_back({.due = original.due, .stream = original.stream});
        }
        Buffer& payload = packets.back().payload;
        if (piece.block && (is_new_packet || previous->block != piece.block)) {
            block_start =
                begin_block(payload, static_cast<Category>(original.payload[*piece.block]));
        }
        append(payload, piece.octets);
        if (piece.block) {
            static_cast<void>(end_block(payload, block_start));  // It can only have shrunk.
        }
        previous = &piece;
    }
    return packets;
}

void write_minimized(const Scenario& scenario, const SentPackets& packets, CaptureTime start,
                     const std::string& folder) {
    std::map<ChannelIndex, TimedPackets> by_channel;
    for (const ScheduledPacket& packet : packets) {
        by_channel[packet.stream].push_back({packet.due, packet.payload});
    }
    for (const auto& [channel, sent] : by_channel) {
        write_packets(sent, start,
                      fmt::format("{}/minimized-{}.pcap", folder, scenario.channels[channel].name));
    }
}

}  // namespace

std::string minimize(const Scenario& scenario, const Trial& failed, const std::string& folder) {
    const auto signature = signature_of(failed);
    SentPackets packets = signature ? sent_in(scenario, failed.execution.evidence) : SentPackets{};
    if (packets.empty()) {
        return "not minimized: this failure would stay with any smaller input";
    }
    std::size_t runs = 0;
    const auto may_go_on = [&] { return runs < most_minimizing_runs && !interrupted(); };
    const auto still_fails = [&](const SentPackets& candidate) {
        ++runs;
        return signature->shows_in(run_trial(scenario, *input_of(candidate)));
    };
    const std::size_t sent = packets.size();
    if (still_fails(without_pauses(packets))) {
        packets = without_pauses(packets);
    } else if (!still_fails(packets)) {
        return "not minimized: the same input did not fail in the same way again";
    }
    packets = shrink(std::move(packets), still_fails, may_go_on);

    Editions editions(*scenario.catalog, scenario.editions);
    std::vector<PayloadPiece> pieces;
    for (std::size_t index = 0; index < packets.size(); ++index) {
        add_pieces(index, packets[index].payload, editions, pieces);
    }
    const auto pieces_fail = [&](const auto& rest) { return still_fails(assemble(rest, packets)); };
    const SentPackets least = assemble(shrink(pieces, pieces_fail, may_go_on), packets);

    write_minimized(scenario, least, failed.execution.evidence.start, folder);
    return fmt::format("minimized from {} to {} in {}, the first at {}: see {}/minimized-*.pcap",
                       counted(sent, "packet"), least.size(), counted(runs, "run"),
                       format_duration(least.front().due), folder);
}

}  // namespace northmark::scenarios
