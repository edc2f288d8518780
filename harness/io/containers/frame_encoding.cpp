#include "harness/io/containers/frame_encoding.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/io/inputs/octets.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/block.hpp"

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

constexpr auto little = std::endian::little;
constexpr std::size_t written_snap_length = 256 * kibibyte;
constexpr unsigned ethernet_link = 1;

void put_text(Buffer& file, std::string_view text) {
    append(file, std::as_bytes(std::span(text)));
}

void put_pcap_header(Buffer& file, std::uint32_t magic) {
    put_number(file, magic, 4, little);
    put_number(file, 2, 2, little);  // Version 2.4.
    put_number(file, 4, 2, little);
    put_number(file, 0, 8, little);
    put_number(file, written_snap_length, 4, little);
    put_number(file, ethernet_link, 4, little);
}

/// A section, and one interface with nanoseconds.
void put_pcapng_header(Buffer& file) {
    for (const std::uint64_t word : std::initializer_list<std::uint64_t>{
             0x0a0d0d0a, 28, 0x1a2b3c4d, 1, UINT32_MAX, UINT32_MAX, 28, 1, 32, ethernet_link,
             written_snap_length, 0x00010009, 9, 0, 32}) {
        put_number(file, word, 4, little);
    }
}

std::size_t ethernet_frame_size(const Flow& flow, Bytes payload) {
    return 14 + (flow.to.version == IpVersion::v4 ? 20 : 40) + written_udp_header + payload.size();
}

void put_ethernet_frame(Buffer& file, const Flow& flow, Bytes payload) {
    const bool is_v4 = flow.to.version == IpVersion::v4;
    const std::size_t udp_length = written_udp_header + payload.size();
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

std::uint64_t count_of(Duration time, Duration unit) {
    return static_cast<std::uint64_t>(std::max(time, Duration{0}) / unit);
}

void put_pcap_frame(Buffer& file, Duration unit, CaptureTime time, const Flow& flow,
                    Bytes payload) {
    using namespace std::chrono_literals;
    put_number(file, count_of(time.time_since_epoch(), 1s), 4, little);
    put_number(file, count_of(time.time_since_epoch() % 1s, unit), 4, little);
    put_number(file, ethernet_frame_size(flow, payload), 4, little);
    put_number(file, ethernet_frame_size(flow, payload), 4, little);
    put_ethernet_frame(file, flow, payload);
}

void put_pcapng_frame(Buffer& file, CaptureTime time, const Flow& flow, Bytes payload) {
    const std::uint64_t size = ethernet_frame_size(flow, payload);
    const std::uint64_t padding = -size % 4;
    const std::uint64_t stamp = count_of(time.time_since_epoch(), Duration{1});
    for (const std::uint64_t word : std::initializer_list<std::uint64_t>{
             6, 32 + size + padding, 0, stamp >> 32, stamp & UINT32_MAX, size, size}) {
        put_number(file, word, 4, little);
    }
    put_ethernet_frame(file, flow, payload);
    file.resize(file.size() + padding);
    put_number(file, 32 + size + padding, 4, little);
}

void put_final_frame(Buffer& file, std::optional<std::uint64_t> sequence, std::chrono::days day,
                     Duration since_midnight, Bytes payload) {
    constexpr std::uint8_t line = 1;
    put_number(file, (sequence ? 16 : 12) + payload.size(), 2);
    if (sequence) {
        put_number(file, *sequence & UINT32_MAX, 4);
    }
    put_number(file, 0, 1);
    put_number(file, line, 1);
    put_number(file, static_cast<std::uint64_t>(std::max(day, std::chrono::days{0}).count()), 1);
    put_number(file, static_cast<std::uint64_t>(since_midnight / std::chrono::milliseconds{10}), 3);
    append(file, payload);
    put_number(file, 0xa5a5a5a5, 4);
}

/// Each block is a frame of its own.
void put_gps_frames(Buffer& file, CaptureTime time, Bytes payload) {
    BlockReader blocks(payload);
    while (const auto block = blocks.next()) {
        append(file, block->octets);
        put_number(file, 0, 6);
        put_number(file, count_of(time_of_day(time), Duration{std::chrono::seconds{1}} / 128), 3);
        put_number(file, 0, 1);
    }
    if (!blocks.rest().empty()) {
        throw Error("a gps file holds only whole blocks");
    }
}

}  // namespace

void put_file_header(Buffer& file, Container container, CaptureTime start) {
    if (container == Container::pcap || container == Container::pcap_microseconds) {
        put_pcap_header(file, container == Container::pcap ? 0xa1b23c4d : 0xa1b2c3d4);
    } else if (container == Container::pcapng) {
        put_pcapng_header(file);
    } else if (container == Container::gps) {
        file.resize(file.size() + 2200, std::byte{0xcd});
    } else if (container == Container::rff) {
        put_text(file, fmt::format("{0:20}{0:108}",
                                   format_time(std::chrono::floor<std::chrono::seconds>(start))));
    }
}

void put_frame(Buffer& file, Container container, const EarlierFrames& earlier, CaptureTime time,
               const Flow& flow, Bytes payload) {
    using namespace std::chrono;
    const CaptureTime start = earlier.start;
    switch (container) {
        case Container::pcap:
            return put_pcap_frame(file, 1ns, time, flow, payload);
        case Container::pcap_microseconds:
            return put_pcap_frame(file, 1us, time, flow, payload);
        case Container::pcapng:
            return put_pcapng_frame(file, time, flow, payload);
        case Container::ioss_final:
        case Container::final_with_sequence:
            return put_final_frame(
                file,
                container == Container::ioss_final ? std::nullopt : std::optional(earlier.count),
                floor<days>(time) - floor<days>(start), time_of_day(time), payload);
        case Container::gps:
            return put_gps_frames(file, time, payload);
        case Container::simple:
            return put_text(file, fmt::format("{} {} - {}\n", format_time(time), to_hex(payload),
                                              count_of(time - start, 1ns)));
        case Container::hex:
            return put_text(file, to_hex(payload) + '\n');
        case Container::oradis:
            put_number(file, 6 + payload.size(), 2);
            put_number(file, count_of(time_of_day(time), 1ms), 4);
            break;
        case Container::rff:
            put_number(file, count_of(time - floor<seconds>(start), 1ms), 4, little);
            put_number(file, payload.size(), 2, little);
            break;
        case Container::rply:
            put_number(file, payload.size(), 4, little);
            put_number(
                file,
                std::min<std::uint64_t>(
                    count_of(floor<milliseconds>(time) - floor<milliseconds>(earlier.latest), 1ms),
                    UINT32_MAX),
                4, little);
            break;
        case Container::raw:
            break;
    }
    append(file, payload);
}

}  // namespace northmark::io_detail
