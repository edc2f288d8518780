#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "northmark/codec/detail/tables.hpp"
#include "northmark/codec/fault.hpp"

// How long a unit is. The decoder, the checker and the visitor all find their way by these.
namespace northmark::detail {

/// Octets of a block. No unit is empty, so a size of 0 means that there is none.
struct Extent {
    std::uint16_t begin;
    std::uint16_t size;

    [[nodiscard]] std::size_t end() const { return std::size_t{begin} + size; }
    explicit operator bool() const { return size != 0; }
};

/// Both are under 2^16. Made as one word, so that it is stored as one, and can be loaded at once.
[[nodiscard]] inline Extent extent_of(std::size_t begin, std::size_t size) {
    const bool is_little = std::endian::native == std::endian::little;
    return std::bit_cast<Extent>(
        static_cast<std::uint32_t>(is_little ? size << 16 | begin : begin << 16 | size));
}

/// An octet with its bits reversed, which turns an FSPEC octet into a mask of slots and back.
inline constexpr std::array<std::uint8_t, 256> mirrored = [] {
    std::array<std::uint8_t, 256> table{};
    for (unsigned octet = 0; octet < table.size(); ++octet) {
        for (unsigned bit = 0; bit < 8; ++bit) {
            table[octet] |= static_cast<std::uint8_t>((octet >> bit & 1) << (7 - bit));
        }
    }
    return table;
}();

/// An FSPEC, or the indicator of a compound.
struct Indicator {
    std::uint64_t slots = 0;  ///< Bit 0 is the first. Bit 63 stands for any slot past 63.
    std::size_t size = 0;     ///< 0 when it runs past the end.
};

inline constexpr std::size_t slots_per_fx_octet = 7;

[[nodiscard]] Indicator read_long_fx_indicator(Bytes data, std::size_t begin);

[[nodiscard, gnu::always_inline]] inline Indicator read_fx_indicator(Bytes data,
                                                                     std::size_t begin) {
    constexpr std::size_t usual_octets = 4;
    if (begin + usual_octets <= data.size()) [[likely]] {
        std::uint64_t slots = 0;
#pragma GCC unroll 4
        for (std::size_t done = 0; done < usual_octets; ++done) {
            const unsigned octet = octet_at(data, begin + done);
            slots |= (mirrored[octet] & low_bits(slots_per_fx_octet)) << done * slots_per_fx_octet;
            if ((octet & 1) == 0) {
                return {slots, done + 1};
            }
        }
    }
    return read_long_fx_indicator(data, begin);
}

[[nodiscard]] Indicator read_indicator(const Field& compound, Bytes data, std::size_t begin);

/// Whether the octet before `end` sets FX. False when the data ends first.
[[nodiscard]] inline bool has_fx(Bytes data, std::size_t end) {
    return end <= data.size() && (octet_at(data, end - 1) & 1) != 0;
}

/// The size of a run of parts of `step` octets that FX bits link. It may run past the data.
[[nodiscard]] inline std::size_t fx_chain_size(Bytes data, std::size_t begin, std::size_t step) {
    std::size_t end = begin + step;
    while (has_fx(data, end)) {
        end += step;
    }
    return end - begin;
}

/// The size of the unit at `begin`. When it cannot be reported or runs past `data`, the result is 0
/// and `fault` says why, with an offset into `data`.
[[nodiscard]] std::size_t measure(const Field& unit, Bytes data, std::size_t begin, Fault& fault);

/// The size of a unit in a record that has been walked.
[[nodiscard]] std::size_t measure_walked(const Field& unit, Bytes data, std::size_t begin);

/// The content of an explicit item if it has a layout and the content follows it; else empty.
[[nodiscard]] Extent layout_extent(const Field& item, Bytes data, Extent extent);

[[nodiscard]] inline std::size_t repetitions(const Field& unit, Extent extent) {
    const std::size_t count_octets = unit.shape == Shape::repetitive ? 1 : 0;
    return (extent.size - count_octets) / unit.stride;
}

/// Calls `visit(subfield, extent)` for each subfield of a valid compound.
template <typename Visit>
void for_each_subfield(const Field& compound, Bytes data, Extent extent, Visit visit) {
    Indicator indicator = read_indicator(compound, data, extent.begin);
    std::size_t at = extent.begin + indicator.size;
    while (indicator.slots != 0) {
        const Field& subfield = compound.parts[take_lowest(indicator.slots)];
        const std::size_t size =
            subfield.fixed_size != 0 ? subfield.fixed_size : measure_walked(subfield, data, at);
        visit(subfield, extent_of(at, size));
        at += size;
    }
}

/// Calls `visit(item, extent)` for each entry of a valid RFS field.
template <typename Visit>
void for_each_rfs_entry(const UapTable& uap, Bytes data, Extent extent, Visit visit) {
    for (std::size_t at = extent.begin + std::size_t{1}; at < extent.end();) {
        const Field& item = *uap.slots[octet_at(data, at) - 1].field;
        const std::size_t size = measure_walked(item, data, at + 1);
        visit(item, extent_of(at + 1, size));
        at += 1 + size;
    }
}

/// Whether RFS may carry the item: SP, RE and RFS itself are no standard items.
[[nodiscard]] inline bool is_standard_item(const Field& item) {
    return item.item != rfs_item && item.structure->use == ExplicitUse::other;
}

[[nodiscard]] Fault truncation(const Field* field, Bytes data, std::size_t begin,
                               std::size_t needed);

}  // namespace northmark::detail
