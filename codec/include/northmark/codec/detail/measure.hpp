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

[[nodiscard]] inline Extent extent_of(std::size_t begin, std::size_t size) {
    return {static_cast<std::uint16_t>(begin), static_cast<std::uint16_t>(size)};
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

[[nodiscard]] inline Indicator read_fx_indicator(Bytes data, std::size_t begin) {
    constexpr std::size_t slots_per_octet = 7;
    std::uint64_t slots = 0;
    std::size_t first_slot = 0;
    for (std::size_t at = begin; at < data.size(); ++at, first_slot += slots_per_octet) {
        const unsigned octet = octet_at(data, at);
        const std::uint64_t selected = mirrored[octet] & low_bits(slots_per_octet);
        if (first_slot < most_slots) [[likely]] {
            slots |= selected << first_slot;
        } else if (selected != 0) {
            slots |= bit_at(most_slots);
        }
        if ((octet & 1) == 0) {
            return {slots, at + 1 - begin};
        }
    }
    return {};
}

[[nodiscard]] Indicator read_indicator(const Field& compound, Bytes data, std::size_t begin);

/// The size of the unit at `begin`. When it cannot be told or runs past `data`, the result is 0
/// and `fault` says why, with an offset into `data`.
[[nodiscard]] std::size_t measure(const Field& unit, Bytes data, std::size_t begin, Fault& fault);

/// The size of a unit in a record that has been walked.
[[nodiscard]] std::size_t measure_sound(const Field& unit, Bytes data, std::size_t begin);

/// The content of an explicit item if it has a layout and the content follows it; else empty.
[[nodiscard]] Extent layout_extent(const Field& item, Bytes data, Extent extent);

[[nodiscard]] inline std::size_t repetitions(const Field& unit, Extent extent) {
    const std::size_t count_octets = unit.shape == Shape::repetitive ? 1 : 0;
    return (extent.size - count_octets) / unit.stride;
}

/// Calls `visit(subfield, extent)` for each subfield of a sound compound.
template <typename Visit>
void for_each_subfield(const Field& compound, Bytes data, Extent extent, Visit visit) {
    Indicator indicator = read_indicator(compound, data, extent.begin);
    std::size_t at = extent.begin + indicator.size;
    while (indicator.slots != 0) {
        const Field& subfield = compound.parts[take_lowest(indicator.slots)];
        const std::size_t size = measure_sound(subfield, data, at);
        visit(subfield, extent_of(at, size));
        at += size;
    }
}

/// Calls `visit(item, extent)` for each entry of a sound RFS field.
template <typename Visit>
void for_each_rfs_entry(const UapTable& uap, Bytes data, Extent extent, Visit visit) {
    for (std::size_t at = extent.begin + std::size_t{1}; at < extent.end();) {
        const Field& item = *uap.slots[octet_at(data, at) - 1].field;
        const std::size_t size = measure_sound(item, data, at + 1);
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
