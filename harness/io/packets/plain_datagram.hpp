#pragma once

#include <optional>

#include "harness/io/packets/dissection.hpp"

// What nearly every frame holds: one whole UDP datagram, straight after an IP header without
// options. These few tests recognise that; all else goes through the dissection proper.
namespace northmark::io_detail {

template <IpVersion Version>
struct PlainDatagram {
    static constexpr std::size_t route_size = Version == IpVersion::v4 ? 12 : 36;

    /// Both addresses and both ports, which lie side by side.
    std::span<const std::byte, route_size> route;
    Bytes payload;
};

/// `ip_size` is what the IP header announces, its own `header_size` included.
template <IpVersion Version>
[[nodiscard]] inline std::optional<PlainDatagram<Version>> datagram_after(Bytes ip,
                                                                          std::size_t header_size,
                                                                          std::size_t ip_size) {
    constexpr std::size_t route_size = PlainDatagram<Version>::route_size;
    constexpr std::size_t ports_size = 4;
    const std::size_t udp_size = u16_at(ip, header_size + ports_size);
    if (udp_size < udp_header_size || header_size + udp_size != ip_size || ip_size > ip.size()) {
        return std::nullopt;
    }
    return PlainDatagram<Version>{
        ip.subspan(header_size + ports_size - route_size).first<route_size>(),
        ip.first(ip_size).subspan(header_size + udp_header_size)};
}

[[nodiscard]] inline std::optional<PlainDatagram<IpVersion::v4>> plain_ipv4_datagram(Bytes ip) {
    constexpr std::size_t header_size = 20;
    constexpr std::uint8_t version_and_header_size = 0x45;
    constexpr std::uint16_t fragment_bits = 0x3fff;
    if (ip.size() < header_size + udp_header_size || u8_at(ip, 0) != version_and_header_size ||
        (u16_at(ip, 6) & fragment_bits) != 0 || u8_at(ip, 9) != protocol_udp) {
        return std::nullopt;
    }
    return datagram_after<IpVersion::v4>(ip, header_size, u16_at(ip, 2));
}

[[nodiscard]] inline std::optional<PlainDatagram<IpVersion::v6>> plain_ipv6_datagram(Bytes ip) {
    constexpr std::size_t header_size = 40;
    if (ip.size() < header_size + udp_header_size || u8_at(ip, 0) >> 4 != 6 ||
        u8_at(ip, 6) != protocol_udp) {
        return std::nullopt;
    }
    return datagram_after<IpVersion::v6>(ip, header_size, header_size + u16_at(ip, 4));
}

}  // namespace northmark::io_detail
