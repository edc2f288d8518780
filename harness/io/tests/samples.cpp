#include "harness/io/tests/samples.hpp"

#include <algorithm>
#include <random>

#include "harness/support/error.hpp"

namespace northmark::samples {
namespace {

Buffer padded_to_words(Buffer octets) {
    octets.resize((octets.size() + 3) / 4 * 4);
    return octets;
}

}  // namespace

Buffer join(const Buffers& parts) {
    Buffer whole;
    for (const Buffer& one : parts) {
        append(whole, one);
    }
    return whole;
}

Buffer part(const Buffer& whole, std::size_t begin, std::size_t size) {
    const Bytes octets = Bytes(whole).subspan(begin, std::min(size, whole.size() - begin));
    return {octets.begin(), octets.end()};
}

Buffer number(std::uint64_t value, std::size_t size, std::endian order) {
    Buffer octets(size);
    for (std::byte& octet : octets) {
        octet = static_cast<std::byte>(value);
        value >>= 8;
    }
    if (order == std::endian::big) {
        std::ranges::reverse(octets);
    }
    return octets;
}

Buffer text(std::string_view characters) {
    const Bytes octets = std::as_bytes(std::span(characters));
    return {octets.begin(), octets.end()};
}

Buffer noise(std::size_t size, unsigned seed) {
    std::mt19937 random(seed);
    Buffer octets(size);
    std::ranges::generate(octets, [&] { return static_cast<std::byte>(random()); });
    return octets;
}

Buffer block(double seconds, std::size_t records) {
    const Buffer record =
        join({number(0xd0000702, 4), number(static_cast<std::uint64_t>(seconds * 128), 3)});
    return join({number(10, 1), number(3 + 7 * records, 2), join(Buffers(records, record))});
}

Buffers datagrams(std::size_t count) {
    Buffers all;
    for (std::size_t index = 0; index < count; ++index) {
        const Buffer one = block(100 + static_cast<double>(index), 1 + index % 4);
        all.push_back(join(Buffers(1 + index % 3, one)));
    }
    return all;
}

Buffer udp(const Buffer& payload, Route route) {
    return join({number(route.from, 2), number(route.to, 2), number(8 + payload.size(), 2),
                 number(0, 2), payload});
}

Buffer tcp(std::uint32_t sequence, const Buffer& payload, std::uint8_t flags, Route route) {
    return join({number(route.from, 2), number(route.to, 2), number(sequence, 4), number(0, 4),
                 number(0x6010U | flags, 2), number(0xffff'0000'0000, 6), number(0x01010101, 4),
                 payload});
}

Buffer ipv4(const Buffer& payload, IpFields fields) {
    const std::size_t words = 5 + fields.option_words;
    return join({number(0x40 | words, 1), number(0, 1), number(4 * words + payload.size(), 2),
                 number(fields.identification, 2),
                 number((fields.has_more ? 0x2000 : 0) | fields.fragment_offset / 8, 2),
                 number(64, 1), number(fields.protocol, 1), number(0, 2),
                 number(0xc0000201'c0000202, 8), Buffer(4 * fields.option_words, std::byte{1}),
                 payload});
}

Buffer ipv6(const Buffer& payload, IpFields fields) {
    Buffer rest = payload;
    std::uint8_t next = fields.protocol;
    if (fields.has_more || fields.fragment_offset != 0) {
        rest = join({number(next, 1), number(0, 1),
                     number(fields.fragment_offset | (fields.has_more ? 1 : 0), 2),
                     number(fields.identification, 4), rest});
        next = 44;
    }
    if (fields.option_words != 0) {
        rest = join({number(next, 1), number(0x00'0104'0000'0000, 7), rest});
        next = 0;
    }
    const Buffer network = number(0x20010db8'00000000, 8);
    return join({number(0x60000000, 4), number(rest.size(), 2), number(next, 1), number(64, 1),
                 network, number(1, 8), network, number(2, 8), rest});
}

Buffer ethernet(const Buffer& packet, std::uint16_t type) {
    return join({number(0x020000000002, 6), number(0x020000000001, 6), number(type, 2), packet});
}

Buffer udp_frame(const Buffer& payload, Route route) {
    return ethernet(ipv4(udp(payload, route)));
}

Buffers udp_frames(const Buffers& payloads, Route route) {
    Buffers frames;
    for (const Buffer& payload : payloads) {
        frames.push_back(udp_frame(payload, route));
    }
    return frames;
}

Buffer pcap(const Buffers& frames, PcapForm form) {
    const auto word = [&form](std::uint64_t value) { return number(value, 4, form.order); };
    Buffer file = join({word(form.has_nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4),
                        number(2, 2, form.order), number(4, 2, form.order), word(0), word(0),
                        word(form.snap_length), word(form.link_type)});
    std::uint64_t microseconds = 0;
    for (const Buffer& frame : frames) {
        const Buffer kept = part(frame, 0, form.snap_length);
        const Buffer record =
            join({word(first_second + microseconds / 1'000'000),
                  word(microseconds % 1'000'000 * (form.has_nanoseconds ? 1000 : 1)),
                  word(kept.size()), word(frame.size()), kept});
        append(file, record);
        microseconds += form.step_microseconds;
    }
    return file;
}

Buffer Pcapng::block(std::uint32_t type, const Buffer& body) const {
    const Buffer size = number(12 + padded_to_words(body).size(), 4, order);
    return join({number(type, 4, order), size, padded_to_words(body), size});
}

Buffer Pcapng::section() const {
    return block(0x0a0d0d0a, join({number(0x1a2b3c4d, 4, order), number(1, 2, order), number(0, 2),
                                   number(UINT64_MAX, 8)}));
}

Buffer Pcapng::option(std::uint16_t code, const Buffer& value) const {
    return join({number(code, 2, order), number(value.size(), 2, order), padded_to_words(value)});
}

Buffer Pcapng::interface(std::uint16_t link_type, const Buffer& options) const {
    return block(1, join({number(link_type, 2, order), number(0, 6), options}));
}

Buffer Pcapng::packet(std::uint32_t interface, std::uint64_t ticks, const Buffer& frame) const {
    const Buffer size = number(frame.size(), 4, order);
    return block(6, join({number(interface, 4, order), number(ticks >> 32, 4, order),
                          number(ticks, 4, order), size, size, frame}));
}

Buffer final_frame(const Buffer& payload, std::uint32_t centiseconds, std::uint8_t day) {
    return join({number(12 + payload.size(), 2), number(1, 2), number(day, 1),
                 number(centiseconds, 3), payload, number(0xa5a5a5a5, 4)});
}

Buffer gps_frame(const Buffer& one_block, std::uint32_t ticks) {
    return join({one_block, number(0, 6), number(ticks, 3), number(0, 1)});
}

Buffer oradis_frame(const Buffer& payload, std::uint32_t milliseconds) {
    return join({number(6 + payload.size(), 2), number(milliseconds, 4), payload});
}

Buffer rff_header(std::string_view start) {
    Buffer header = text(start);
    header.resize(128);
    return header;
}

Buffer rff_frame(const Buffer& payload, std::uint32_t milliseconds, std::endian order) {
    return join(
        {number(milliseconds, 4, order), number(payload.size(), 2, std::endian::little), payload});
}

Yield read_all(Recording& recording) {
    Yield yield;
    recording.on_finding([&yield](const CaptureFinding& finding) {
        yield.findings.push_back(finding);
        yield.rules.emplace_back(info(finding.rule).id);
    });
    while (const Packet* packet = recording.next()) {
        yield.payloads.emplace_back(packet->payload.begin(), packet->payload.end());
        yield.packets.emplace_back(*packet).payload = {};
        yield.numbers.push_back(packet->number);
        if (packet->time) {
            yield.seconds.push_back(Seconds{packet->time->time_since_epoch()}.count());
        }
    }
    recording.on_finding({});
    for (const SkippedTraffic& traffic : recording.skipped()) {
        yield.skipped.push_back(traffic.what + ": " + traffic.reason + ": " +
                                std::to_string(traffic.packets));
    }
    yield.hints = recording.hints();
    yield.container = recording.inputs().front().container;
    return yield;
}

Yield read_all(const Buffer& file, const InputOptions& options) {
    return read_all(*open_recording_bytes(file, options));
}

std::string refusal(const Buffer& file, const InputOptions& options) {
    try {
        std::ignore = read_all(file, options);
    } catch (const Error& error) {
        return error.what();
    }
    return "";
}

}  // namespace northmark::samples
