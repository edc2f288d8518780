#include "harness/io/packets/tunnels.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "harness/io/inputs/octets.hpp"
#include "northmark/codec/block.hpp"

namespace northmark::io_detail {

namespace {

constexpr std::uint16_t bridged_ethernet = 0x6558;

std::optional<Frame> frame_after(Bytes octets, std::size_t header_size, LinkType link_type) {
    if (octets.size() <= header_size) {
        return std::nullopt;
    }
    return Frame{.link_type = link_type, .octets = octets.subspan(header_size)};
}

std::optional<Frame> frame_of_type(Bytes octets, std::size_t header_size, std::uint16_t type) {
    if (type == ether_type_ipv4 || type == ether_type_ipv6) {
        return frame_after(octets, header_size, LinkType::raw_ip);
    }
    if (type == bridged_ethernet || type == ether_type_ppp) {
        return frame_after(octets, header_size,
                           type == ether_type_ppp ? LinkType::ppp : LinkType::ethernet);
    }
    return std::nullopt;
}

/// RFC 2784, 2890 and 2637. ERSPAN has a header of its own from type II on.
std::optional<Frame> gre_frame(Bytes octets) {
    constexpr std::uint16_t erspan = 0x88be;
    constexpr std::uint16_t erspan_3 = 0x22eb;
    constexpr unsigned has_sequence = 0x1000;
    constexpr unsigned has_routing = 0x4000;
    constexpr unsigned words_present = 0xb080;  // Checksum, key, sequence and acknowledgement.
    if (octets.size() < 4 || (u16_at(octets, 0) & has_routing) != 0) {
        return std::nullopt;
    }
    const unsigned flags = u16_at(octets, 0);
    const std::uint16_t type = u16_at(octets, 2);
    const std::size_t size = 4 + 4 * static_cast<std::size_t>(std::popcount(flags & words_present));
    if (type == erspan) {
        return frame_after(octets, size + ((flags & has_sequence) != 0 ? 8 : 0),
                           LinkType::ethernet);
    }
    if (type == erspan_3 && octets.size() >= size + 12) {
        const unsigned last_word = u16_at(octets, size + 10);
        const bool is_ip = (last_word >> 10 & 0x1f) == 2;
        return frame_after(octets, size + ((last_word & 1) != 0 ? 20 : 12),
                           is_ip ? LinkType::raw_ip : LinkType::ethernet);
    }
    return frame_of_type(octets, size, type);
}

std::optional<Frame> tzsp_frame(Bytes octets) {
    constexpr std::uint8_t end_tag = 1;
    if (u8_at(octets, 0) != 1 || u8_at(octets, 1) > 1 || u16_at(octets, 2) != 1) {
        return std::nullopt;
    }
    std::size_t at = 4;
    while (at + 1 < octets.size() && u8_at(octets, at) != end_tag) {
        at += u8_at(octets, at) == 0 ? 1U : 2U + u8_at(octets, at + 1);
    }
    return frame_after(octets, at + 1, LinkType::ethernet);
}

std::optional<Frame> frame_over_udp(Bytes datagram) {
    constexpr std::uint16_t vxlan = 4789;
    constexpr std::uint16_t vxlan_of_linux = 8472;
    constexpr std::uint16_t geneve = 6081;
    constexpr std::uint16_t tzsp = 37008;
    constexpr std::size_t header_size = 8;
    if (datagram.size() < udp_header_size + header_size) {
        return std::nullopt;
    }
    const std::uint16_t port = u16_at(datagram, 2);
    const Bytes octets = datagram.subspan(udp_header_size);
    // CAT008 also opens with 0x08, but its LEN is never 0.
    if ((port == vxlan || port == vxlan_of_linux) && (u8_at(octets, 0) & 0x7f) == 0x08 &&
        u8_at(octets, 7) == 0 && (u8_at(octets, 0) != 0x08 || u16_at(octets, 1) == 0)) {
        return frame_after(octets, header_size, LinkType::ethernet);
    }
    if (port == geneve && u8_at(octets, 0) >> 6 == 0 && u8_at(octets, 7) == 0) {
        return frame_of_type(octets, header_size + std::size_t{4} * u8_at(octets, 0),
                             u16_at(octets, 2));
    }
    return port == tzsp ? tzsp_frame(octets) : std::nullopt;
}

}  // namespace

std::optional<Frame> tunnelled_frame(const IpPacket& packet) {
    constexpr std::uint8_t ipv4_in_ip = 4;
    constexpr std::uint8_t ipv6_in_ip = 41;
    constexpr std::uint8_t gre = 47;
    std::optional<Frame> frame;
    if (packet.protocol == protocol_udp) {
        frame = frame_over_udp(packet.payload);
    } else if (packet.protocol == gre) {
        frame = gre_frame(packet.payload);
    } else if (packet.protocol == ipv4_in_ip || packet.protocol == ipv6_in_ip) {
        frame = frame_after(packet.payload, 0, LinkType::raw_ip);
    }
    if (frame) {
        frame->original_size = static_cast<std::uint32_t>(
            frame->octets.size() + (packet.loss == Loss::snap_length ? packet.missing : 0));
    }
    return frame;
}

std::optional<LlcDatagram> llc_datagram(const Frame& frame, const LinkPayload& link) {
    constexpr std::size_t header_size = 3;
    constexpr std::size_t mac_size = 6;
    constexpr std::uint8_t unnumbered_information = 3;
    // Spanning tree, SNAP, IPX, NetBIOS, OSI and raw IPX.
    constexpr std::array<std::uint8_t, 6> other_saps{0x42, 0xaa, 0xe0, 0xf0, 0xfe, 0xff};
    const bool has_length = frame.link_type == LinkType::ethernet;
    if (link.octets.size() <= header_size || (has_length && link.ether_type <= header_size) ||
        u8_at(link.octets, 2) != unnumbered_information) {
        return std::nullopt;
    }
    LlcDatagram datagram{.flow = {.transport = Transport::llc,
                                  .from = {.port = u8_at(link.octets, 1)},
                                  .to = {.port = u8_at(link.octets, 0)}},
                         .payload = link.octets.subspan(header_size)};
    const std::size_t whole = whole_blocks_size(datagram.payload);
    if (has_length) {
        std::memcpy(datagram.flow.to.address.data(), frame.octets.data(), mac_size);
        std::memcpy(datagram.flow.from.address.data(), frame.octets.data() + mac_size, mac_size);
        const std::size_t size = link.ether_type - header_size;
        datagram.payload = datagram.payload.first(std::min(size, datagram.payload.size()));
        datagram.missing = size - datagram.payload.size();
    } else if (whole != 0 && std::ranges::count(datagram.payload.subspan(whole), std::byte{0}) ==
                                 std::ssize(datagram.payload.subspan(whole))) {
        // A cooked frame has lost the length, but not the padding.
        datagram.payload = datagram.payload.first(whole);
    }
    if (std::ranges::count(other_saps, datagram.flow.to.port) != 0 &&
        !is_whole_blocks(datagram.payload)) {
        return std::nullopt;
    }
    return datagram;
}

}  // namespace northmark::io_detail
