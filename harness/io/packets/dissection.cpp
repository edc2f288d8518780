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

LinkPayload ppp_payload(Bytes octets) {
    constexpr std::uint16_t address_and_control = 0xff03;
    if (octets.size() >= 2 && u16_at(octets, 0) == address_and_control) {
        octets = octets.subspan(2);
    }
    if (octets.size() < 2) {
        return cut_link_header;
    }
    // A protocol number may be compressed to its last octet, which is odd.
    const std::size_t size = (u8_at(octets, 0) & 1) != 0 ? 1 : 2;
    const std::uint16_t protocol = size == 1 ? u8_at(octets, 0) : u16_at(octets, 0);
    if (protocol == 0x21 || protocol == 0x57) {
        return bare_ip_payload(octets.subspan(size));
    }
    return {.ether_type = protocol >= 0x8000 ? ether_type_ppp_control : ether_type_ppp,
            .octets = octets};
}

LinkPayload pppoe_payload(Bytes octets) {
    constexpr std::size_t header_size = 6;
    if (octets.size() < header_size) {
        return cut_link_header;
    }
    const bool is_session = u8_at(octets, 1) == 0;
    return is_session ? ppp_payload(octets.subspan(header_size))
                      : LinkPayload{.ether_type = ether_type_ppp_control};
}

/// Attributes follow the header, in the byte order of the capturing machine.
LinkPayload nflog_payload(Bytes frame) {
    constexpr std::uint16_t payload_type = 9;
    for (std::size_t at = 4; at + 4 <= frame.size();) {
        const std::endian order =
            u8_at(frame, at + 2) == 0 ? std::endian::big : std::endian::little;
        const std::size_t size = u16_at(frame, at, order);
        if (size < 4) {
            break;
        }
        if (u16_at(frame, at + 2, order) == payload_type) {
            return bare_ip_payload(frame.subspan(at + 4));
        }
        at += (size + 3) / 4 * 4;
    }
    return cut_link_header;
}

LinkPayload typed_payload(Bytes frame, std::size_t type_at, std::size_t header_size) {
    constexpr std::uint16_t mpls = 0x8847;
    constexpr std::string_view snap_header{"\xaa\xaa\x03\x00\x00\x00", 6};
    if (frame.size() < header_size) {
        return cut_link_header;
    }
    std::uint16_t type = u16_at(frame, type_at);
    Bytes rest = frame.subspan(header_size);
    constexpr std::uint16_t hsr = 0x892f;
    constexpr std::uint16_t pppoe_session = 0x8864;
    while (type == 0x8100 || type == 0x88a8 || type == 0x9100 || type == 0x9200 || type == hsr) {
        const std::size_t tag_size = type == hsr ? 6 : 4;
        if (rest.size() < tag_size) {
            return cut_link_header;
        }
        type = u16_at(rest, tag_size - 2);
        rest = rest.subspan(tag_size);
    }
    if (type == pppoe_session) {
        return pppoe_payload(rest);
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
        case LinkType::cisco_hdlc:
            return typed_payload(frame.octets, 2, 4);
        case LinkType::ppp_in_hdlc:
            // Cisco's framing is also written under this type.
            if (!frame.octets.empty() && (u8_at(frame.octets, 0) & 0x7f) == 0x0f) {
                return typed_payload(frame.octets, 2, 4);
            }
            [[fallthrough]];
        case LinkType::ppp:
            return ppp_payload(frame.octets);
        case LinkType::pppoe:
            return pppoe_payload(frame.octets);
        case LinkType::nflog:
            return nflog_payload(frame.octets);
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
