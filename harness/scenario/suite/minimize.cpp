#include "harness/scenario/suite/minimize.hpp"

#include <utility>

#include <fmt/core.h>

#include "harness/records/record_loop.hpp"
#include "harness/scenario/run/artefacts.hpp"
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

    [[nodiscard]] bool shows_in(const Execution& execution) const {
        if (!expectation) {
            return execution.error.empty() && execution.failure == symptom;
        }
        return !execution.evaluated.empty() && execution.error.empty() &&
               execution.failure.empty() && execution.evaluated[*expectation].symptom == symptom;
    }
};

std::optional<FailureSignature> signature_of(const Execution& execution) {
    if (!execution.failure.empty() && execution.has_started) {
        return FailureSignature{.symptom = execution.failure};
    }
    for (std::size_t index = 0; index < execution.evaluated.size(); ++index) {
        if (!execution.evaluated[index].symptom.empty()) {
            return FailureSignature{index, execution.evaluated[index].symptom};
        }
    }
    return std::nullopt;
}

/// Empty if they would take more than `most_octets` of memory.
SentPackets packets_in(PacketSpool& spool, std::uint64_t most_octets) {
    SentPackets packets;
    for (ScheduledPacket packet; spool.next(packet);) {
        if (spool.octets() + packets.size() * sizeof packet > most_octets) {
            return {};
        }
        packets.push_back(packet);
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
    std::map<ChannelIndex, std::unique_ptr<PacketWriter>> files;
    for (const ScheduledPacket& packet : packets) {
        auto& file = files[packet.stream];
        file = file ? std::move(file)
                    : open_channel_file(scenario, packet.stream, folder + "/minimized-");
        file->write({.time = start + packet.due, .payload = packet.payload});
    }
    for (const auto& [channel, file] : files) {
        file->commit();
    }
}

}  // namespace

std::string minimize(const Scenario& scenario, Execution& failed, const std::string& folder) {
    const auto signature = signature_of(failed);
    if (!signature || !failed.sent || failed.sent->octets() == 0) {
        return "not minimized: this failure would stay with any smaller input";
    }
    SentPackets packets = packets_in(*failed.sent, scenario.kept_bytes);
    if (packets.empty()) {
        return "not minimized: the input is larger than 'keep'; --fail-fast may shorten it";
    }
    std::size_t runs = 0;
    const auto may_go_on = [&] { return runs < most_minimizing_runs && !interrupted(); };
    const auto still_fails = [&](const SentPackets& candidate) {
        ++runs;
        return signature->shows_in(execute(scenario, *input_of(candidate)));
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
        if (scenario.channels[packets[index].stream].content == ChannelContent::asterix) {
            add_pieces(index, packets[index].payload, editions, pieces);
        } else {
            pieces.push_back({.packet = index, .octets = packets[index].payload});
        }
    }
    const auto pieces_fail = [&](const auto& rest) { return still_fails(assemble(rest, packets)); };
    const SentPackets least = assemble(shrink(pieces, pieces_fail, may_go_on), packets);

    write_minimized(scenario, least, failed.facts.start, folder);
    return fmt::format("minimized from {} to {} in {}, the first at {}: see {}/minimized-*",
                       counted(sent, "packet"), least.size(), counted(runs, "run"),
                       format_duration(least.front().due), folder);
}

}  // namespace northmark::scenarios
