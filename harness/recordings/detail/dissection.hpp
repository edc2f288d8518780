#pragma once

#include <algorithm>

#include "harness/core/flow.hpp"
#include "harness/recordings/detail/frame.hpp"
#include "harness/recordings/detail/octets.hpp"

// The link and network layers. What nearly every packet goes through is inline.
namespace northmark::detail {

constexpr std::uint16_t ether_type_ipv4 = 0x0800;
constexpr std::uint16_t ether_type_ipv6 = 0x86dd;
constexpr std::uint8_t protocol_tcp = 6;
constexpr std::uint8_t protocol_udp = 17;

/// What a frame carries, past its link header and any VLAN tags and MPLS labels.
struct LinkPayload {
    enum class Status : std::uint8_t { found, unknown_link, cut };

    Status status = Status::found;
    std::uint16_t ether_type = 0;
    Bytes octets;
};

[[nodiscard]] LinkPayload any_link_payload(const Frame& frame);

[[nodiscard]] inline LinkPayload link_payload(const Frame& frame) {
    constexpr std::size_t ethernet_header_size = 14;
    if (frame.link_type == LinkType::ethernet && frame.octets.size() >= ethernet_header_size &&
        u16_at(frame.octets, 12) == ether_type_ipv4) [[likely]] {
        return {.ether_type = ether_type_ipv4,
                .octets = frame.octets.subspan(ethernet_header_size)};
    }
    return any_link_payload(frame);
}

/// Why the end of a packet is not at hand.
enum class Loss : std::uint8_t {
    none,
    snap_length,
    overlong,  ///< A header announces more than there was on the link.
    fragment,
    limit,
    reported,  ///< A finding has told of it already.
};

struct IpPacket {
    IpVersion version = IpVersion::v4;
    std::uint8_t protocol = 0;
    bool has_more_fragments = false;
    Loss loss = Loss::none;
    std::uint32_t fragment_offset = 0;
    std::uint32_t identification = 0;
    Bytes addresses;  ///< The source, then the destination.
    Bytes payload;    ///< Without the link's padding and frame check sequence.
    std::size_t missing = 0;

    [[nodiscard]] bool is_fragment() const { return has_more_fragments || fragment_offset != 0; }

    /// Takes `announced` octets of `rest`, as far as the frame has them.
    void set_payload(const Frame& frame, Bytes rest, std::size_t announced) {
        payload = rest.first(std::min(rest.size(), announced));
        missing = announced - payload.size();
        if (missing != 0) [[unlikely]] {
            loss = frame.original_size > frame.octets.size() ? Loss::snap_length : Loss::overlong;
        }
    }
};

/// The size on the link of what begins at `part`, which reaches to the end of the frame.
[[nodiscard]] inline std::size_t original_size_of(const Frame& frame, Bytes part) {
    return part.size() + std::max<std::size_t>(frame.original_size, frame.octets.size()) -
           frame.octets.size();
}

/// False when the header is cut or impossible.
[[nodiscard]] inline bool read_ipv4(const Frame& frame, Bytes octets, IpPacket& packet) {
    constexpr std::size_t fixed_size = 20;
    if (octets.size() < fixed_size || u8_at(octets, 0) >> 4 != 4) {
        return false;
    }
    const std::size_t header_size = std::size_t{4} * (u8_at(octets, 0) & 0x0fU);
    // A sender whose network card does the segmentation leaves the length at 0.
    const std::size_t size =
        u16_at(octets, 2) != 0 ? u16_at(octets, 2) : original_size_of(frame, octets);
    if (header_size < fixed_size || header_size > std::min(size, octets.size())) {
        return false;
    }
    packet.protocol = u8_at(octets, 9);
    packet.identification = u16_at(octets, 4);
    packet.has_more_fragments = (u16_at(octets, 6) & 0x2000) != 0;
    packet.fragment_offset = 8U * (u16_at(octets, 6) & 0x1fffU);
    packet.addresses = octets.subspan(12, 8);
    packet.set_payload(frame, octets.subspan(header_size), size - header_size);
    return true;
}

/// False when a header is cut or impossible.
[[nodiscard]] bool read_ipv6(const Frame& frame, Bytes octets, IpPacket& packet);

/// Passes IPv6's extension headers and IPsec's authentication header, up to the transport layer or
/// the data of a fragment. False when one is cut.
[[nodiscard]] bool skip_extension_headers(IpPacket& packet);

/// The ports are the first four octets of the payload, or 0 without them.
[[nodiscard]] Flow flow_of(const IpPacket& packet);

}  // namespace northmark::detail
