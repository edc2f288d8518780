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
};

using TimedPackets = std::deque<TimedPacket>;

/// Numbers the packets from 1.
class TimedPacketSource final : public PacketSource {
public:
    /// `packets` must outlive this.
    explicit TimedPacketSource(const TimedPackets& packets) : packets_(packets) {}

    const Packet* next() override {
        if (current_.number == packets_.size()) {
            return nullptr;
        }
        const TimedPacket& packet = packets_[current_.number];
        current_ = {.number = current_.number + 1,
                    .time = CaptureTime{packet.time},
                    .payload = packet.payload};
        return &current_;
    }

private:
    const TimedPackets& packets_;
    Packet current_;
};

}  // namespace northmark::scenarios
