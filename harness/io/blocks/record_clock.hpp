#pragma once

#include <deque>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/blocks/source_clocks.hpp"
#include "harness/support/packet.hpp"

namespace northmark::io_detail {

/// Gives each packet without a time stamp the time at which it was most likely sent: the latest
/// time of day in its records, on the timeline of `SourceClocks`. A packet that has none gets that
/// of the one before it; those at the start get the first time that follows them.
class RecordClock final : public PacketSource {
public:
    /// Both must outlive it.
    RecordClock(PacketSource& packets, BlockRecogniser& recogniser)
        : packets_(packets), recogniser_(recogniser) {}

    const Packet* next() override;

private:
    struct HeldPacket {
        Packet packet;
        Buffer payload;
        std::optional<SourceTime> time;
    };

    [[nodiscard]] std::optional<SourceTime> time_in(const Packet& packet);
    /// Reads one more packet into `held_`. False at the end of the input.
    bool hold_next();
    void find_start();
    [[nodiscard]] const SourceTime* time_ahead(std::size_t count);

    PacketSource& packets_;
    BlockRecogniser& recogniser_;
    SourceClocks clocks_;
    std::optional<CaptureTime> last_recorded_;  ///< The last time stamp from the container.
    bool has_looked_ahead_ = false;
    bool has_ended_ = false;
    std::deque<HeldPacket> held_;
    std::deque<SourceTime> held_times_;  ///< Of those in `held_` that have one.
    HeldPacket current_;
};

}  // namespace northmark::io_detail
