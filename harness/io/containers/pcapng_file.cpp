#include "harness/io/containers/pcapng_file.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/io/inputs/octets.hpp"
#include "harness/support/error.hpp"

// The layouts are those of the IETF draft "PCAP Now Generic (pcapng) Capture File Format".
namespace northmark::io_detail {
namespace {

constexpr std::uint32_t section_header_block = 0x0a0d0d0a;
constexpr std::uint32_t interface_block = 1;
constexpr std::uint32_t obsolete_packet_block = 2;
constexpr std::uint32_t simple_packet_block = 3;
constexpr std::uint32_t statistics_block = 5;
constexpr std::uint32_t enhanced_packet_block = 6;
/// A journal entry and custom blocks hold no packet, but Wireshark numbers them as frames.
constexpr std::array<std::uint32_t, 3> other_numbered_blocks{9, 0x00000bad, 0x40000bad};

constexpr std::uint64_t nanoseconds_in_second = 1'000'000'000;

std::optional<std::endian> section_order(Bytes block) {
    if (block.size() < 12 || native_at<std::uint32_t>(block, 0) != section_header_block) {
        return std::nullopt;
    }
    for (const std::endian order : {std::endian::little, std::endian::big}) {
        if (u32_at(block, 8, order) == 0x1a2b3c4d) {
            return order;
        }
    }
    return std::nullopt;
}

/// Between the type and length at its start and the length at its end.
Bytes body_of(Bytes block) {
    return block.subspan(8, block.size() - 12);
}

/// The value of an option that has this size, or nothing.
Bytes find_option(Bytes options, std::endian order, std::uint16_t code, std::size_t size) {
    while (options.size() >= 4 && u16_at(options, 0, order) != 0) {
        const std::size_t length = u16_at(options, 2, order);
        if (u16_at(options, 0, order) == code && length == size && 4 + size <= options.size()) {
            return options.subspan(4, size);
        }
        options = options.subspan(std::min(options.size(), 4 + (length + 3) / 4 * 4));
    }
    return {};
}

std::uint64_t u64_of(Bytes value, std::endian order) {
    const auto number = native_at<std::uint64_t>(value, 0);
    return order == std::endian::native ? number : __builtin_bswap64(number);
}

}  // namespace

bool opens_as_pcapng(Bytes start) {
    return section_order(start).has_value();
}

void PcapngFile::Interface::set_resolution(std::uint8_t code) {
    const std::uint64_t base = (code & 0x80) != 0 ? 2 : 10;
    ticks_per_second = 1;
    for (int power = code & 0x7f; power > 0 && ticks_per_second <= UINT64_MAX / base; --power) {
        ticks_per_second *= base;
    }
    const bool is_whole = nanoseconds_in_second % ticks_per_second == 0;
    tick_nanoseconds = is_whole ? nanoseconds_in_second / ticks_per_second : 0;
}

CaptureTime PcapngFile::Interface::time_of(std::uint64_t ticks) const {
    using Wide = __int128_t;
    constexpr Wide latest = Wide{UINT32_MAX} * nanoseconds_in_second;  // As in pcap.
    const Wide nanoseconds = tick_nanoseconds != 0
                                 ? Wide{ticks} * tick_nanoseconds
                                 : Wide{ticks} * nanoseconds_in_second / ticks_per_second;
    const Wide shifted = nanoseconds + Wide{offset_seconds} * nanoseconds_in_second;
    return CaptureTime{Duration{static_cast<std::int64_t>(std::clamp(shifted, Wide{0}, latest))}};
}

PcapngFile::PcapngFile(InputWindow& input, const ReadContext& context)
    : input_(input), context_(context) {
    input.fill(header_size());
    if (!opens_as_pcapng(input.view())) {
        throw Error(context.name + " does not begin as a pcapng file does");
    }
    order_ = *section_order(input.view());
}

std::size_t PcapngFile::frame_size(Bytes data) const {
    constexpr std::size_t largest_pcapng_block = 16 * mebibyte;  // As in libpcap.
    const std::size_t size = u32_at(data, 4, section_order(data).value_or(order_));
    return size >= header_size() && size % 4 == 0 && size <= largest_pcapng_block ? size : 0;
}

bool PcapngFile::is_intact(Bytes frame) const {
    return native_at<std::uint32_t>(frame, 4) == native_at<std::uint32_t>(frame, frame.size() - 4);
}

bool PcapngFile::is_convincing(Bytes frame) const {
    const std::uint32_t type = u32_at(frame, 0, order_);
    return (type >= interface_block && type <= enhanced_packet_block) || opens_as_pcapng(frame);
}

const Frame* PcapngFile::next() {
    for (;;) {
        const Bytes block = take_frame(*this, input_, context_, frame_.seen.number + 1);
        if (block.empty()) {
            return nullptr;
        }
        const std::uint32_t type = u32_at(block, 0, order_);
        bool has_frame = false;
        if (type == enhanced_packet_block) {
            has_frame = read_packet(body_of(block), u32_at(block, 8, order_));
        } else if (type == obsolete_packet_block) {
            has_frame = read_packet(body_of(block), u16_at(block, 8, order_));
        } else if (type == simple_packet_block) {
            has_frame = read_simple_packet(body_of(block));
        } else {
            read_other_block(type, block);
        }
        if (has_frame) {
            return &frame_;
        }
    }
}

bool PcapngFile::read_packet(Bytes body, std::uint32_t interface) {
    constexpr std::size_t fixed_size = 20;
    ++frame_.seen.number;
    if (body.size() < fixed_size || u32_at(body, 12, order_) > body.size() - fixed_size) {
        return refuse_packet("is longer than its pcapng block");
    }
    if (interface >= interfaces_.size()) {
        return refuse_packet("names an interface that the file has not described");
    }
    const std::uint64_t ticks =
        std::uint64_t{u32_at(body, 4, order_)} << 32 | u32_at(body, 8, order_);
    frame_.seen.time = interfaces_[interface].time_of(ticks);
    frame_.link_type = interfaces_[interface].link_type;
    frame_.octets = body.subspan(fixed_size, u32_at(body, 12, order_));
    frame_.original_size = u32_at(body, 16, order_);
    return true;
}

bool PcapngFile::read_simple_packet(Bytes body) {
    ++frame_.seen.number;
    if (body.size() < 4 || interfaces_.empty()) {
        return refuse_packet("has no length, or no interface");
    }
    const std::uint32_t snap_length = interfaces_.front().snap_length;
    frame_.seen.time.reset();
    frame_.link_type = interfaces_.front().link_type;
    frame_.original_size = u32_at(body, 0, order_);
    const std::size_t captured =
        snap_length == 0 ? frame_.original_size : std::min(frame_.original_size, snap_length);
    frame_.octets = body.subspan(4, std::min(captured, body.size() - 4));
    return true;
}

bool PcapngFile::refuse_packet(const char* cause) {
    context_.report(CaptureRule::malformed, frame_.seen.number, std::nullopt,
                    fmt::format("the packet {}, and was skipped", cause));
    return false;
}

void PcapngFile::read_other_block(std::uint32_t type, Bytes block) {
    if (type == section_header_block) {
        read_section_header(block);
    } else if (type == interface_block) {
        read_interface(body_of(block));
    } else if (type == statistics_block) {
        read_statistics(body_of(block));
    } else if (std::ranges::count(other_numbered_blocks, type) != 0) {
        ++frame_.seen.number;
    }
}

void PcapngFile::read_section_header(Bytes block) {
    order_ = section_order(block).value_or(order_);
    interfaces_.clear();
    const unsigned major_version = block.size() >= 16 ? u16_at(block, 12, order_) : 0;
    if (major_version != 1) {
        throw Error(fmt::format("{} is pcapng version {}, and only version 1 can be read",
                                context_.name, major_version));
    }
}

void PcapngFile::read_interface(Bytes body) {
    constexpr std::size_t fixed_size = 8;
    constexpr std::uint16_t if_tsresol = 9;
    constexpr std::uint16_t if_tsoffset = 14;
    if (body.size() < fixed_size) {
        throw Error(context_.name + " describes an interface without its link type");
    }
    if (interfaces_.size() == most_interfaces) {
        throw Error(fmt::format("{} describes over {} interfaces", context_.name, most_interfaces));
    }
    Interface interface{.link_type = static_cast<LinkType>(u16_at(body, 0, order_)),
                        .snap_length = u32_at(body, 4, order_)};
    const Bytes options = body.subspan(fixed_size);
    if (const Bytes value = find_option(options, order_, if_tsresol, 1); !value.empty()) {
        interface.set_resolution(u8_at(value, 0));
    }
    if (const Bytes value = find_option(options, order_, if_tsoffset, 8); !value.empty()) {
        interface.offset_seconds = static_cast<std::int64_t>(u64_of(value, order_));
    }
    interfaces_.push_back(interface);
}

void PcapngFile::read_statistics(Bytes body) {
    constexpr std::size_t fixed_size = 12;
    constexpr std::uint16_t isb_ifdrop = 5;
    constexpr std::uint16_t isb_osdrop = 7;
    const Bytes options = body.subspan(std::min(body.size(), fixed_size));
    for (const std::uint16_t code : {isb_ifdrop, isb_osdrop}) {
        const Bytes value = find_option(options, order_, code, 8);
        if (!value.empty() && u64_of(value, order_) != 0) {
            context_.notes.add_hint(context_.name +
                                    " says that packets were dropped while it was captured");
        }
    }
}

}  // namespace northmark::io_detail
