#pragma once

#include <cstdio>
#include <memory>

#include "harness/replay/pacing/scheduled_packet.hpp"

namespace northmark::scenarios {

/// Packets in a temporary file without a name, to be read back once. Calls throw `Error`.
class PacketSpool {
public:
    PacketSpool();

    void add(std::uint32_t channel, Duration time, Bytes payload);
    /// After the last `add`. Sets `due`, `stream` and `payload`; false at the end.
    bool next(ScheduledPacket& packet);
    [[nodiscard]] std::uint64_t octets() const { return octets_; }

private:
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::uint64_t octets_ = 0;
    bool is_reading_ = false;
};

}  // namespace northmark::scenarios
