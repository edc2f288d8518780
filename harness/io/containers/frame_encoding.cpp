#include "harness/io/containers/frame_encoding.hpp"

#include <algorithm>

#include "harness/io/inputs/octets.hpp"

namespace northmark::io_detail {
namespace {

constexpr std::size_t written_udp_header = 8;
constexpr std::uint8_t written_protocol = 17;
constexpr std::uint8_t written_hop_limit = 64;

Bytes address_octets(const Endpoint& endpoint) {
    return std::as_bytes(std::span(endpoint.address))
        .first(endpoint.version == IpVersion::v4 ? 4 : 16);
}

std::uint64_t sum_of_words(Bytes octets) {
    std::uint64_t sum = 0;
    for (std::size_t at = 0; at + 1 < octets.size(); at += 2) {
        sum += u16_at(octets, at);
    }
    return octets.size() % 2 == 0 ? sum : sum + (u8_at(octets, octets.size() - 1) << 8U);
}

/// RFC 1071.
std::uint16_t internet_checksum(std::uint64_t sum) {
    while (sum > 0xffff) {
        sum = (sum & 0xffff) + (sum >> 16);
    }
    return static_cast<std::uint16_t>(~sum);
}

/// A multicast group has its own MAC address. Any other endpoint gets a local one.
void put_mac_address(Buffer& file, const Endpoint& endpoint) {
    const Bytes address = address_octets(endpoint);
    const std::uint32_t low = u32_at(address, address.size() - 4);
    std::uint64_t mac = 0x0200'0000'0000U | low;
    if (endpoint.version == IpVersion::v6 && u8_at(address, 0) == 0xff) {
        mac = 0x3333'0000'0000U | low;
    } else if (endpoint.version == IpVersion::v4 && low >> 28 == 0xe) {
        mac = 0x0100'5e00'0000U | (low & 0x7f'ffff);
    } else if (endpoint.version == IpVersion::v4 && low == 0xffff'ffff) {
        mac = 0xffff'ffff'ffffU;
    }
    put_number(file, mac, 6);
}

void put_ipv4_header(Buffer& file, const Flow& flow, std::size_t udp_length) {
    constexpr std::uint64_t version_and_size = 0x4500;
    constexpr std::uint64_t do_not_fragment = 0x4000;
    constexpr std::uint64_t hops_and_protocol = written_hop_limit << 8U | written_protocol;
    const std::uint64_t length = 20 + udp_length;
    const std::uint64_t sum = version_and_size + length + do_not_fragment + hops_and_protocol +
                              sum_of_words(address_octets(flow.from)) +
                              sum_of_words(address_octets(flow.to));
    put_number(file, 0x0800, 2);
    put_number(file, version_and_size, 2);
    put_number(file, length, 2);
    put_number(file, do_not_fragment, 4);
    put_number(file, hops_and_protocol, 2);
    put_number(file, internet_checksum(sum), 2);
}

void put_ipv6_header(Buffer& file, std::size_t udp_length) {
    put_number(file, 0x86dd, 2);
    put_number(file, 0x6000'0000, 4);
    put_number(file, udp_length, 2);
    put_number(file, written_protocol, 1);
    put_number(file, written_hop_limit, 1);
}

void put_udp_datagram(Buffer& file, const Flow& flow, Bytes payload) {
    const std::size_t length = written_udp_header + payload.size();
    const std::uint16_t checksum = internet_checksum(
        sum_of_words(address_octets(flow.from)) + sum_of_words(address_octets(flow.to)) +
        written_protocol + 2 * length + flow.from.port + flow.to.port + sum_of_words(payload));
    put_number(file, flow.from.port, 2);
    put_number(file, flow.to.port, 2);
    put_number(file, length, 2);
    put_number(file, checksum == 0 ? 0xffff : checksum, 2);  // 0 would mean that there is none.
    append(file, payload);
}

}  // namespace

void put_pcap_header(Buffer& file) {
    constexpr auto little = std::endian::little;
    put_number(file, 0xa1b23c4d, 4, little);  // With nanoseconds.
    put_number(file, 2, 2, little);           // Version 2.4.
    put_number(file, 4, 2, little);
    put_number(file, 0, 8, little);
    put_number(file, 256 * kibibyte, 4, little);  // The snap length.
    put_number(file, 1, 4, little);               // Ethernet.
}

void put_pcap_frame(Buffer& file, CaptureTime time, const Flow& flow, Bytes payload) {
    constexpr auto little = std::endian::little;
    constexpr std::uint64_t second = 1'000'000'000;
    const bool is_v4 = flow.to.version == IpVersion::v4;
    const std::size_t udp_length = written_udp_header + payload.size();
    const std::size_t frame_length = 14 + (is_v4 ? 20 : 40) + udp_length;
    const auto nanoseconds =
        static_cast<std::uint64_t>(std::max(time.time_since_epoch(), Duration{0}).count());
    put_number(file, nanoseconds / second, 4, little);
    put_number(file, nanoseconds % second, 4, little);
    put_number(file, frame_length, 4, little);
    put_number(file, frame_length, 4, little);

    put_mac_address(file, flow.to);
    put_mac_address(file, flow.from);
    if (is_v4) {
        put_ipv4_header(file, flow, udp_length);
    } else {
        put_ipv6_header(file, udp_length);
    }
    append(file, address_octets(flow.from));
    append(file, address_octets(flow.to));
    put_udp_datagram(file, flow, payload);
}

void put_final_frame(Buffer& file, std::chrono::days day, Duration since_midnight, Bytes payload) {
    constexpr std::uint8_t line = 1;
    put_number(file, 12 + payload.size(), 2);
    put_number(file, 0, 1);
    put_number(file, line, 1);
    put_number(file, static_cast<std::uint64_t>(std::max(day, std::chrono::days{0}).count()), 1);
    put_number(file, static_cast<std::uint64_t>(since_midnight / std::chrono::milliseconds{10}), 3);
    append(file, payload);
    put_number(file, 0xa5a5a5a5, 4);
}

}  // namespace northmark::io_detail
