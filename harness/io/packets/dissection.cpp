#include "harness/io/packets/dissection.hpp"

namespace northmark::io_detail {
namespace {

constexpr LinkPayload cut_link_header{.status = LinkPayload::Status::cut};

LinkPayload bare_ip_payload(Bytes octets) {
    if (octets.empty()) {
        return cut_link_header;
    }
    return {.ether_type = u8_at(octets, 0) >> 4 == 6 ? ether_type_ipv6 : ether_type_ipv4,
            .octets = octets};
}

LinkPayload past_mpls_labels(std::uint16_t ether_type, Bytes octets) {
    for (bool is_last = false; !is_last; octets = octets.subspan(4)) {
        if (octets.size() <= 4) {
            return cut_link_header;
        }
        is_last = (u8_at(octets, 2) & 1) != 0;
    }
    const int version = u8_at(octets, 0) >> 4;
    return version == 4 || version == 6 ? bare_ip_payload(octets)
                                        : LinkPayload{.ether_type = ether_type, .octets = octets};
}

LinkPayload typed_payload(Bytes frame, std::size_t type_at, std::size_t header_size) {
    constexpr std::uint16_t mpls = 0x8847;
    constexpr std::uint16_t largest_llc_length = 1500;
    constexpr std::string_view snap_header{"\xaa\xaa\x03\x00\x00\x00", 6};
    if (frame.size() < header_size) {
        return cut_link_header;
    }
    std::uint16_t type = u16_at(frame, type_at);
    Bytes rest = frame.subspan(header_size);
    while (type == 0x8100 || type == 0x88a8 || type == 0x9100 || type == 0x9200) {
        if (rest.size() < 4) {
            return cut_link_header;
        }
        type = u16_at(rest, 2);
        rest = rest.subspan(4);
    }
    if (type <= largest_llc_length && rest.size() >= 8 &&
        as_characters(rest).starts_with(snap_header)) {
        type = u16_at(rest, 6);
        rest = rest.subspan(8);
    }
    return type == mpls ? past_mpls_labels(type, rest)
                        : LinkPayload{.ether_type = type, .octets = rest};
}

/// The family is in the capturing machine's byte order, and IPv6 has a number on each system.
LinkPayload loopback_payload(Bytes frame) {
    constexpr std::array<std::uint32_t, 6> ip_families{2, 10, 23, 24, 28, 30};
    if (frame.size() < 4) {
        return cut_link_header;
    }
    const std::uint32_t family = std::min(u32_at(frame, 0), u32_at(frame, 0, std::endian::little));
    return std::ranges::count(ip_families, family) != 0
               ? bare_ip_payload(frame.subspan(4))
               : LinkPayload{.status = LinkPayload::Status::unknown_link};
}

/// The size on the link of what begins at `part`, which reaches to the end of the frame.
std::size_t original_size_of(const Frame& frame, Bytes part) {
    return part.size() + std::max<std::size_t>(frame.original_size, frame.octets.size()) -
           frame.octets.size();
}

}  // namespace

LinkPayload link_payload(const Frame& frame) {
    switch (frame.link_type) {
        case LinkType::ethernet:
            return typed_payload(frame.octets, 12, 14);
        case LinkType::linux_cooked:
            return typed_payload(frame.octets, 14, 16);
        case LinkType::linux_cooked_2:
            return typed_payload(frame.octets, 0, 20);
        case LinkType::bsd_loopback:
        case LinkType::openbsd_loopback:
            return loopback_payload(frame.octets);
        case LinkType::raw_ip:
        case LinkType::raw_ip_as_on_linux:
        case LinkType::raw_ip_as_on_openbsd:
        case LinkType::ipv4:
        case LinkType::ipv6:
            return bare_ip_payload(frame.octets);
        default:
            return {.status = LinkPayload::Status::unknown_link};
    }
}

bool read_ipv4(const Frame& frame, Bytes octets, IpPacket& packet) {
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

bool read_ipv6(const Frame& frame, Bytes octets, IpPacket& packet) {
    constexpr std::size_t fixed_size = 40;
    if (octets.size() < fixed_size || u8_at(octets, 0) >> 4 != 6) {
        return false;
    }
    const Bytes rest = octets.subspan(fixed_size);
    packet.version = IpVersion::v6;
    packet.protocol = u8_at(octets, 6);
    packet.addresses = octets.subspan(8, 32);
    packet.set_payload(frame, rest,
                       u16_at(octets, 4) != 0 ? u16_at(octets, 4) : original_size_of(frame, rest));
    return true;
}

bool skip_extension_headers(IpPacket& packet) {
    constexpr std::uint8_t fragment_header = 44;
    constexpr std::uint8_t authentication_header = 51;
    // Hop-by-hop options, routing and destination options besides.
    constexpr std::array<std::uint8_t, 5> extensions{0, 43, 60, fragment_header,
                                                     authentication_header};
    while (!packet.is_fragment() && std::ranges::count(extensions, packet.protocol) != 0 &&
           (packet.version == IpVersion::v6 || packet.protocol == authentication_header)) {
        const Bytes header = packet.payload;
        std::size_t size = 8;
        if (header.size() < size) {
            return false;
        }
        if (packet.protocol == fragment_header) {
            packet.fragment_offset = u16_at(header, 2) & 0xfff8U;
            packet.has_more_fragments = (u16_at(header, 2) & 1) != 0;
            packet.identification = u32_at(header, 4);
        } else {
            size += (packet.protocol == authentication_header ? 4U : 8U) * u8_at(header, 1);
        }
        if (header.size() < size) {
            return false;
        }
        packet.protocol = u8_at(header, 0);
        packet.payload = header.subspan(size);
    }
    return true;
}

Flow flow_of(const IpPacket& packet) {
    const std::size_t size = packet.addresses.size() / 2;
    Flow flow{.transport = packet.protocol == protocol_tcp ? Transport::tcp : Transport::udp,
              .from = {.version = packet.version},
              .to = {.version = packet.version}};
    std::memcpy(flow.from.address.data(), packet.addresses.data(), size);
    std::memcpy(flow.to.address.data(), packet.addresses.data() + size, size);
    if (packet.payload.size() >= 4) {
        flow.from.port = u16_at(packet.payload, 0);
        flow.to.port = u16_at(packet.payload, 2);
    }
    return flow;
}

}  // namespace northmark::io_detail
