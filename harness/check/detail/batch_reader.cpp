#include "harness/check/detail/batch_reader.hpp"

#include <algorithm>

namespace northmark::check_detail {

void add_packet(Batch& batch, const BatchPacket& entry, Editions& editions) {
    const Packet& packet = entry.packet;
    batch.packets.emplace_back(entry).packet.payload = batch.payloads.keep(packet.payload, nullptr);
    BlockReader blocks(packet.payload);
    while (const auto block = blocks.next()) {
        batch.editions.push_back(editions.of(*block));
    }
}

void BatchReader::start_input(Editions& editions, bool keeps_all) {
    packets_.emplace(cursor_, editions);
    keeps_all_ = keeps_all;
    numbers_seen_ = 0;
}

bool BatchReader::fill(Batch& batch) {
    batch.clear();
    batch.packets.reserve(batch_packets);
    batch.records.reserve(batch_packets);
    if (!packets_) {
        return false;
    }
    for (std::size_t read = 0; read < batch_packets && !batch.payloads.is_full(); ++read) {
        const auto editions_before = batch.editions.end() - batch.editions.begin();
        const Packet* packet = packets_->next(batch.editions);
        if (packet == nullptr) {
            packets_.reset();
            break;
        }
        const std::uint64_t position = packets_taken_++;
        if (cursor_.has_finding_before(position)) [[unlikely]] {
            take_findings(batch, position);
        }
        if (!selection_.admits(*packet) || !take_packet(batch, *packet)) [[unlikely]] {
            batch.editions.erase(batch.editions.begin() + editions_before, batch.editions.end());
        }
    }
    return true;
}

void BatchReader::fill_with_last_findings(Batch& batch) {
    batch.clear();
    take_findings(batch, UINT64_MAX);
}

void BatchReader::take_findings(Batch& batch, std::uint64_t position) {
    while (cursor_.has_finding_before(position)) {
        QueuedCaptureFinding queued = cursor_.take_finding();
        if (sharing_.owns_input(queued.finding.input)) {
            queued.packets_before = batch.packets.size();
            batch.capture_findings.push_back(std::move(queued));
        }
    }
}

[[gnu::always_inline]] inline bool BatchReader::take_packet(Batch& batch, const Packet& packet) {
    const bool is_new_number =
        numbers_seen_ == 0 || packet.number != last_number_ || packet.input != last_input_;
    numbers_seen_ += is_new_number ? 1 : 0;
    last_number_ = packet.number;
    last_input_ = packet.input;
    const bool is_own = sharing_.owns_packet(numbers_seen_ - 1);
    if (!is_own && !keeps_all_) {
        return false;
    }
    batch.packets.emplace_back(packet, is_new_number, is_own).packet.payload =
        batch.payloads.keep(packet.payload, &cursor_.recording());
    return true;
}

}  // namespace northmark::check_detail
