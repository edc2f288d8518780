#include "harness/io/containers/pcap_file.hpp"

#include <array>

#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark::io_detail {
namespace {

struct PcapVariant {
    std::uint32_t magic = 0;
    Duration tick{};
    std::size_t record_header_size = 0;
    std::endian order = std::endian::little;
};

constexpr std::array<PcapVariant, 3> pcap_variants{{
    {0xa1b2c3d4, std::chrono::microseconds{1}, 16},
    {0xa1b23c4d, std::chrono::nanoseconds{1}, 16},
    {0xa1b2cd34, std::chrono::microseconds{1}, 24},  // Of some old Linux distributions.
}};

/// How many of the first records follow one another with sound headers of that size.
std::size_t chained_records(Bytes records, std::size_t header_size, std::endian order) {
    constexpr std::size_t enough = 8;
    constexpr std::uint32_t week = 7 * 24 * 3600;
    std::size_t count = 0;
    for (std::size_t at = 0; count < enough; ++count) {
        if (at + header_size > records.size()) {
            return at == records.size() ? enough : count;
        }
        const std::uint32_t captured = u32_at(records, at + 8, order);
        const std::uint32_t seconds_later = u32_at(records, at, order) - u32_at(records, 0, order);
        if (captured == 0 || captured > u32_at(records, at + 12, order) ||
            seconds_later + week > 2 * week) {
            break;
        }
        at += header_size + captured;
    }
    return count;
}

/// Nokia and Red Hat have made the header longer, and kept the magic number.
std::size_t record_header_size_in(Bytes records, const PcapVariant& variant) {
    const std::size_t usual = variant.record_header_size;
    if (chained_records(records, usual, variant.order) <= 1) {
        for (const std::size_t longer : {usual + 4, usual + 8}) {
            if (chained_records(records, longer, variant.order) > 3) {
                return longer;
            }
        }
    }
    return usual;
}

std::optional<PcapVariant> pcap_variant_of(Bytes start) {
    for (PcapVariant variant : pcap_variants) {
        for (const std::endian order : {std::endian::little, std::endian::big}) {
            if (start.size() >= 4 && u32_at(start, 0, order) == variant.magic) {
                variant.order = order;
                return variant;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

bool opens_as_pcap(Bytes start) {
    return pcap_variant_of(start).has_value();
}

bool is_old_pcap_dialect(Bytes start) {
    constexpr unsigned of_dg_ux = 543;
    const auto variant = pcap_variant_of(start);
    if (!variant || start.size() < 8) {
        return false;
    }
    const unsigned major = u16_at(start, 4, variant->order);
    return major == of_dg_ux || (major == 2 && u16_at(start, 6, variant->order) < 4);
}

PcapFile::PcapFile(InputWindow& input, const ReadContext& context)
    : input_(input), context_(context) {
    constexpr std::size_t file_header_size = 24;
    const bool has_header = input.fill(file_header_size);
    const auto variant = pcap_variant_of(input.view());
    if (!variant) {
        throw Error(context.name + " does not begin as a pcap file does");
    }
    if (!has_header) {
        throw Error(context.name + " ends within its pcap header");
    }
    const Bytes header = input.view();
    order_ = variant->order;
    tick_ = variant->tick;
    record_header_size_ = record_header_size_in(header.subspan(file_header_size), *variant);
    if (const unsigned major_version = u16_at(header, 4, order_); major_version != 2) {
        throw Error(fmt::format("{} is pcap version {}, and only version 2 can be read",
                                context.name, major_version));
    }
    snap_length_ = u32_at(header, 16, order_);
    // The upper half tells of frame check sequences, which IP's own length leaves out.
    frame_.link_type = static_cast<LinkType>(u32_at(header, 20, order_) & 0xffff);
    input.consume(file_header_size);
}

bool PcapFile::is_convincing(Bytes frame) const {
    constexpr std::uint32_t ip_header_size = 20;
    const std::uint32_t captured = u32_at(frame, 8, order_);
    const std::uint32_t original = u32_at(frame, 12, order_);
    return captured >= ip_header_size &&
           (captured == original || (captured == snap_length_ && captured < original)) &&
           tick_ * u32_at(frame, 4, order_) < std::chrono::seconds{1} &&
           !frame_.seen.is_older_than(std::chrono::weeks{1}, time_of(frame));
}

}  // namespace northmark::io_detail
