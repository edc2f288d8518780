#pragma once

#include <deque>
#include <exception>

#include "harness/records/editions/editions.hpp"

namespace northmark {

/// Passes packets on unchanged, but holds back the first ones of each new source until its edition
/// is settled. Works on a pipe. Not for a live feed, where it would wait for more packets.
class LookAhead final : public PacketSource {
public:
    /// A source that is rare is settled on what this much memory holds of it.
    static constexpr std::size_t most_held_octets = std::size_t{4} << 20;

    /// Both must outlive this.
    LookAhead(PacketSource& packets, Editions& editions) : packets_(packets), editions_(editions) {}

    const Packet* next() override {
        return is_holding_ ? next_held() : pass_or_hold(packets_.next());
    }

    /// As `next`, and appends `Editions::of` each of its blocks.
    [[gnu::always_inline]] const Packet* next(std::vector<const Edition*>& of_blocks) {
        if (is_holding_) [[unlikely]] {
            return with_editions(next_held(), 0, of_blocks);
        }
        const Packet* packet = packets_.next();
        BlockReader blocks(packet != nullptr ? packet->payload : Bytes{});
        for (std::size_t done = 0; const auto block = blocks.next(); ++done) {
            const Edition* known = editions_.known_edition(*block);
            if (known == nullptr) [[unlikely]] {
                return with_editions(pass_or_hold(packet), done, of_blocks);
            }
            of_blocks.push_back(known);
        }
        return packet;
    }

private:
    struct HeldPacket {
        Packet packet;
        Buffer payload;
    };

    const Packet* pass_or_hold(const Packet* packet) {
        if (packet != nullptr && editions_.observe(*packet)) [[unlikely]] {
            hold(*packet);
            return next_held();
        }
        return packet;
    }

    /// Appends the editions of the blocks after the first `done`.
    const Packet* with_editions(const Packet* packet, std::size_t done,
                                std::vector<const Edition*>& of_blocks);
    const Packet* next_held();
    void hold(const Packet& packet);
    bool hold_one_more();
    void settle_sources_of(const Packet& packet);

    PacketSource& packets_;
    Editions& editions_;
    std::deque<HeldPacket> held_;
    std::size_t held_octets_ = 0;
    HeldPacket current_;
    bool is_holding_ = false;  ///< Packets wait, or the end does.
    bool is_exhausted_ = false;
    std::exception_ptr failure_;  ///< Thrown once the packets before it have been passed on.
};

}  // namespace northmark
