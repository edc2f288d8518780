#include "harness/records/editions/look_ahead.hpp"

#include "harness/support/error.hpp"

namespace northmark {

const Packet* LookAhead::next_held() {
    if (held_.empty()) {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        return nullptr;
    }
    settle_sources_of(held_.front().packet);
    current_ = std::move(held_.front());
    held_.pop_front();
    held_octets_ -= sizeof(HeldPacket) + current_.payload.size();
    is_holding_ = !held_.empty() || is_exhausted_;
    return &current_.packet;
}

const Packet* LookAhead::with_editions(const Packet* packet, std::size_t done,
                                       std::vector<const Edition*>& of_blocks) {
    BlockReader blocks(packet != nullptr ? packet->payload : Bytes{});
    for (std::size_t index = 0; const auto block = blocks.next(); ++index) {
        if (index >= done) {
            of_blocks.push_back(editions_.of(*block));
        }
    }
    return packet;
}

void LookAhead::hold(const Packet& packet) {
    HeldPacket& held = held_.emplace_back(
        HeldPacket{packet, Buffer(packet.payload.begin(), packet.payload.end())});
    held.packet.payload = held.payload;
    held_octets_ += sizeof(HeldPacket) + held.payload.size();
}

bool LookAhead::hold_one_more() {
    if (is_exhausted_ || held_octets_ >= most_held_octets) {
        return false;
    }
    const Packet* packet = nullptr;
    try {
        packet = packets_.next();
    } catch (const Error&) {
        failure_ = std::current_exception();
    }
    is_exhausted_ = packet == nullptr;
    if (packet != nullptr) {
        editions_.observe(*packet);
        hold(*packet);
    }
    return packet != nullptr;
}

void LookAhead::settle_sources_of(const Packet& packet) {
    BlockReader blocks(packet.payload);
    while (const auto block = blocks.next()) {
        Editions::SourceState* state = editions_.state_of(*block);
        while (state != nullptr && !state->is_settled) {
            state->is_settled =
                state->detector.blocks_observed() >= Detector::first_blocks || !hold_one_more();
        }
    }
}

}  // namespace northmark
