#pragma once

#include <string>
#include <vector>

#include "harness/scenario/model/timed_packet.hpp"
#include "harness/scenario/systems/process.hpp"

namespace northmark::scenarios {

/// What went over one channel.
struct ChannelLog {
    TimedPackets packets;
    std::string text;  ///< In place of packets, where the channel carries text.
    std::uint64_t bytes = 0;
    bool is_incomplete = false;  ///< More came than may be kept.

    /// Keeps the packet, unless that takes the log over `most_bytes` of memory.
    void keep(TimedPacket packet, std::uint64_t most_bytes) {
        constexpr std::size_t allocation_overhead = 24;
        bytes += sizeof packet + allocation_overhead + packet.payload.size();
        is_incomplete = bytes > most_bytes;
        if (!is_incomplete) {
            packets.push_back(std::move(packet));
        }
    }
};

/// All that expectations are checked by.
struct Evidence {
    CaptureTime start;                  ///< Of scenario time.
    Duration input_end{0};              ///< When the streams were due to end.
    std::uint64_t packets_to_send = 0;  ///< Those in files aside.
    std::vector<ChannelLog> channels;   ///< In the scenario's order.
    std::optional<ProcessEnd> system;
    Duration harness_delay{0};  ///< The longest that the harness kept anything waiting.
};

}  // namespace northmark::scenarios
