#pragma once

#include <deque>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/containers/day_clock.hpp"
#include "harness/support/packet.hpp"

namespace northmark::io_detail {

/// Gives each packet without a time stamp the time of day of its first record that has one, or else
/// that of the packet before it. Those at the start get the first time that follows them.
class RecordClock final : public PacketSource {
public:
    /// Both must outlive it.
    RecordClock(PacketSource& packets, BlockRecogniser& recogniser)
        : packets_(packets), recogniser_(recogniser) {}

    const Packet* next() override;

private:
    /// A time of day, or what is left of it in a field that wraps every `period`.
    struct RecordTime {
        Duration value{};
        std::optional<Duration> period;
    };

    struct HeldPacket {
        Packet packet;
        Buffer payload;
    };

    [[nodiscard]] std::optional<RecordTime> time_in(Bytes payload);
    void look_ahead();
    const Packet* stamp(const Packet& packet);

    PacketSource& packets_;
    BlockRecogniser& recogniser_;
    DayClock clock_;
    CaptureTime last_;
    bool is_last_recorded_ = false;  ///< `last_` is from the container.
    bool has_looked_ahead_ = false;
    bool has_ended_ = false;
    std::deque<HeldPacket> held_;
    HeldPacket current_;
};

}  // namespace northmark::io_detail
