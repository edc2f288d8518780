#pragma once

#include <bit>
#include <initializer_list>
#include <string>
#include <vector>

#include "harness/io/recording.hpp"

// Builds inputs octet by octet, without the writers under test.
namespace northmark::samples {

using Buffers = std::vector<Buffer>;
using Texts = std::vector<std::string>;

[[nodiscard]] Buffer join(const Buffers& parts);
[[nodiscard]] Buffer part(const Buffer& whole, std::size_t begin, std::size_t size = SIZE_MAX);
[[nodiscard]] Buffer number(std::uint64_t value, std::size_t size,
                            std::endian order = std::endian::big);
[[nodiscard]] Buffer text(std::string_view characters);
[[nodiscard]] Buffer noise(std::size_t size, unsigned seed);

/// A CAT010 block of 3 + 7 * `records` octets: starts of an update cycle at that time of day.
[[nodiscard]] Buffer block(double seconds, std::size_t records = 1);
/// Datagrams of one to three blocks, a second apart from 100 s on.
[[nodiscard]] Buffers datagrams(std::size_t count);

struct Route {
    std::uint16_t from = 4000;
    std::uint16_t to = 5000;
};

[[nodiscard]] Buffer udp(const Buffer& payload, Route route = {});
constexpr std::uint8_t fin = 0x01;
constexpr std::uint8_t syn = 0x02;
[[nodiscard]] Buffer tcp(std::uint32_t sequence, const Buffer& payload, std::uint8_t flags = 0,
                         Route route = {});

struct IpFields {
    std::uint8_t protocol = 17;
    std::uint16_t identification = 0;
    std::size_t fragment_offset = 0;
    bool has_more = false;
    std::size_t option_words = 0;  ///< IPv6: any gives a hop-by-hop header.
};

/// From 192.0.2.1 to 192.0.2.2, and from 2001:db8::1 to 2001:db8::2.
[[nodiscard]] Buffer ipv4(const Buffer& payload, IpFields fields = {});
[[nodiscard]] Buffer ipv6(const Buffer& payload, IpFields fields = {});
[[nodiscard]] Buffer ethernet(const Buffer& packet, std::uint16_t type = 0x0800);

[[nodiscard]] Buffer udp_frame(const Buffer& payload, Route route = {});
[[nodiscard]] Buffers udp_frames(const Buffers& payloads, Route route = {});

struct PcapForm {
    std::uint32_t link_type = 1;
    std::endian order = std::endian::little;
    bool has_nanoseconds = false;
    std::size_t snap_length = 262144;
    std::uint64_t step_microseconds = 1000;
};

constexpr std::uint64_t first_second = 1'600'000'000;
[[nodiscard]] Buffer pcap(const Buffers& frames, PcapForm form = {});

/// Builds the blocks of a pcapng file.
struct Pcapng {
    std::endian order = std::endian::little;

    [[nodiscard]] Buffer block(std::uint32_t type, const Buffer& body) const;
    [[nodiscard]] Buffer section() const;
    [[nodiscard]] Buffer option(std::uint16_t code, const Buffer& value) const;
    [[nodiscard]] Buffer interface(std::uint16_t link_type, const Buffer& options = {}) const;
    [[nodiscard]] Buffer packet(std::uint32_t interface, std::uint64_t ticks,
                                const Buffer& frame) const;
};

[[nodiscard]] Buffer final_frame(const Buffer& payload, std::uint32_t centiseconds,
                                 std::uint8_t day = 0);
[[nodiscard]] Buffer gps_frame(const Buffer& one_block, std::uint32_t ticks);
[[nodiscard]] Buffer oradis_frame(const Buffer& payload, std::uint32_t milliseconds);
[[nodiscard]] Buffer rff_header(std::string_view start);
[[nodiscard]] Buffer rff_frame(const Buffer& payload, std::uint32_t milliseconds,
                               std::endian order);

/// All that a recording gave.
struct Yield {
    Buffers payloads;
    std::vector<Packet> packets;  ///< Without their payloads.
    std::vector<std::uint64_t> numbers;
    std::vector<double> seconds;  ///< Of the packets that have a time.
    std::vector<CaptureFinding> findings;
    Texts rules;
    Texts skipped;  ///< "what: reason: packets"
    Texts hints;
    std::optional<Container> container;
};

[[nodiscard]] Yield read_all(Recording& recording);
[[nodiscard]] Yield read_all(const Buffer& file, const InputOptions& options = {});

/// The message of the `Error` that reading throws, or "".
[[nodiscard]] std::string refusal(const Buffer& file, const InputOptions& options = {});

}  // namespace northmark::samples
