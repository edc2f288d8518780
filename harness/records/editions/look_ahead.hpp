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
        if (is_holding_) [[unlikely]] {
            return next_held();
        }
        const Packet* packet = packets_.next();
        if (packet != nullptr && editions_.observe(*packet)) [[unlikely]] {
            hold(*packet);
            return next_held();
        }
        return packet;
    }

private:
    struct HeldPacket {
        Packet packet;
        Buffer payload;
    };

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
