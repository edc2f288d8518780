#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/io/inputs/read_context.hpp"

namespace northmark::io_detail {

/// The most octets that are looked for at either end.
constexpr std::size_t largest_wrapper_part = 64;

/// Empty if the datagram is too short for the wrapper.
[[nodiscard]] inline Bytes within_wrapper(Bytes datagram, Wrapper wrapper) {
    const std::size_t foreign = wrapper.head + wrapper.tail;
    return datagram.size() < foreign ? Bytes{}
                                     : datagram.subspan(wrapper.head, datagram.size() - foreign);
}

/// Sets the packet's payload to what is within the wrapper. A datagram that is too short for it
/// stays whole, for the checks to find.
inline void unwrap_into(Packet& packet, Bytes datagram, Wrapper wrapper) {
    const std::size_t foreign = wrapper.head + wrapper.tail;
    if (foreign == 0 || datagram.size() < foreign) [[likely]] {
        packet.payload = datagram;
        packet.base_offset = 0;
    } else {
        packet.payload = datagram.subspan(wrapper.head, datagram.size() - foreign);
        packet.base_offset = wrapper.head;
    }
}

/// Whether a valid block begins within the first few octets.
[[nodiscard]] bool holds_wrapped_block(BlockRecogniser& recogniser, Bytes datagram);

/// The wrapper, which may be none, around each of the valid blocks that a stream opens with.
[[nodiscard]] std::optional<Wrapper> wrapper_of_stream(BlockRecogniser& recogniser, Bytes start);

/// Looks for a wrapper under which all datagrams of a flow are whole blocks.
class WrapperSearch {
public:
    /// Whether further datagrams can change nothing.
    [[nodiscard]] bool is_over() const { return is_over_; }

    /// Takes a datagram uncut. The search is over once the wrapper `in_use` has proved right.
    void observe(BlockRecogniser& recogniser, Bytes datagram, Wrapper in_use);

    /// Gives the hint that names the flags, if a wrapper was found.
    void conclude(ReadingNotes& notes, const std::string& flow) const;

private:
    struct Candidate {
        Wrapper wrapper;
        bool is_confirmed = false;  ///< Under it, some datagram's records could be walked.
    };

    void list_candidates(Bytes datagram);

    std::vector<Candidate> candidates_;  ///< The smallest first.
    std::uint64_t datagrams_ = 0;
    bool is_over_ = false;
};

}  // namespace northmark::io_detail
