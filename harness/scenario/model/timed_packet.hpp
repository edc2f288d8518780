#pragma once

#include <deque>
#include <optional>

#include "harness/support/packet.hpp"

namespace northmark::scenarios {

/// A stretch of scenario time, which is 0 when the streams start. `until` is not part of it.
struct Window {
    std::optional<Duration> from;
    std::optional<Duration> until;

    [[nodiscard]] bool is_open() const { return !from && !until; }
    [[nodiscard]] bool contains(Duration time) const {
        return (!from || time >= *from) && (!until || time < *until);
    }
};

struct TimedPacket {
    Duration time{0};  ///< Scenario time.
    Buffer payload;
    std::optional<Flow> flow;
    bool cut_short = false;  ///< By the end of the run, and not by the sender.
};

using TimedPackets = std::deque<TimedPacket>;

/// The packets within a window, each numbered by its place among all, from 1.
class TimedPacketSource final : public PacketSource {
public:
    /// `packets` must outlive this.
    explicit TimedPacketSource(const TimedPackets& packets, CaptureTime start = {},
                               Window window = {})
        : packets_(packets), start_(start), window_(window) {}

    const Packet* next() override {
        while (taken_ < packets_.size()) {
            const TimedPacket& packet = packets_[taken_++];
            if (window_.contains(packet.time) && !packet.cut_short) {
                current_ = {.number = taken_,
                            .time = start_ + packet.time,
                            .payload = packet.payload,
                            .flow = packet.flow};
                return &current_;
            }
        }
        return nullptr;
    }

private:
    const TimedPackets& packets_;
    CaptureTime start_;
    Window window_;
    std::size_t taken_ = 0;
    Packet current_;
};

}  // namespace northmark::scenarios
