#pragma once

#include <cstdint>
#include <cstring>
#include <optional>

#include "harness/support/flow.hpp"
#include "harness/support/time.hpp"
#include "northmark/codec/bytes.hpp"

namespace northmark {

/// One datagram's worth of ASTERIX blocks, from any container or from the network.
struct Packet {
    /// Wireshark's frame number in a capture; elsewhere the frame, line or block, from 1.
    std::uint64_t number = 0;
    std::optional<CaptureTime> time;
    Bytes payload;
    /// What to add to an offset in `payload` to get the one that findings show: 0 in a plain
    /// datagram, the payload's place in the file where there are no datagrams.
    std::uint64_t base_offset = 0;
    std::optional<Flow> flow;
    std::uint32_t input = 0;  ///< Which of the user's inputs it came from, counted from 0.
    /// The recording lacks the end of the payload, and has reported that. A last block that runs
    /// past the end is then not the sender's fault.
    bool cut_short = false;
};

/// Where packets come from, in order.
class PacketSource {
public:
    virtual ~PacketSource() = default;

    /// The next packet, or null at the end. It and its payload are valid until the next call.
    /// Throws `Error` when the input cannot be read.
    virtual const Packet* next() = 0;
};

/// As `==`, which takes `std::byte` one at a time.
[[nodiscard]] inline bool are_same_octets(Bytes left, Bytes right) {
    return left.size() == right.size() &&
           (left.empty() || std::memcmp(left.data(), right.data(), left.size()) == 0);
}

/// Whether `part` begins in the memory of `whole`.
[[nodiscard]] inline bool lies_within(Bytes part, Bytes whole) {
    return reinterpret_cast<std::uintptr_t>(part.data()) -
               reinterpret_cast<std::uintptr_t>(whole.data()) <
           whole.size();
}

}  // namespace northmark
