#include "northmark/codec/detail/measure.hpp"

namespace northmark::detail {
namespace {

/// Parts past the defined ones are taken to be as long as the last.
std::size_t extended_size(const Field& unit, Bytes data, std::size_t begin) {
    std::size_t size = 0;
    std::size_t part_size = 0;
    for (const std::size_t end : unit.part_ends) {
        if (!has_fx(data, begin + end)) {
            return end;
        }
        part_size = end - size;
        size = end;
    }
    while (unit.ends_with_fx && has_fx(data, begin + size)) {
        size += part_size;
    }
    return size;
}

/// For all but compounds. It may run past the data, and is then the least that is needed.
inline std::size_t announced_size(const Field& unit, Bytes data, std::size_t begin) {
    switch (unit.shape) {
        case Shape::extended:
            return extended_size(unit, data, begin);
        case Shape::repetitive_fx:
            return fx_chain_size(data, begin, unit.stride);
        case Shape::repetitive:
            return begin < data.size() ? 1 + octet_at(data, begin) * std::size_t{unit.stride} : 1;
        case Shape::explicit_length:
            return begin < data.size() ? octet_at(data, begin) : 1;
        default:
            return unit.end_octet;
    }
}

std::size_t measure_compound(const Field& compound, Bytes data, std::size_t begin, Fault& fault) {
    Indicator indicator = read_indicator(compound, data, begin);
    if (indicator.size == 0) {
        fault = truncation(&compound, data, begin, data.size() - begin + 1);
        return 0;
    }
    if (std::uint64_t undefined = indicator.slots & ~compound.defined_slots; undefined != 0) {
        const std::size_t slot = take_lowest(undefined);
        const std::size_t slots_per_octet = compound.structure->indicator_octets == 0 ? 7 : 8;
        fault = {.rule = Rule::item_subfield,
                 .offset = begin + slot / slots_per_octet,
                 .field = &compound,
                 .found = slot + 1};
        return 0;
    }
    std::size_t at = begin + indicator.size;
    while (indicator.slots != 0) {
        const Field& subfield = compound.parts[take_lowest(indicator.slots)];
        const bool is_plain = subfield.fixed_size != 0 && at + subfield.fixed_size <= data.size();
        const std::size_t size =
            is_plain ? subfield.fixed_size : measure(subfield, data, at, fault);
        if (size == 0) {
            return 0;
        }
        at += size;
    }
    return at - begin;
}

}  // namespace

Fault truncation(const Field* field, Bytes data, std::size_t begin, std::size_t needed) {
    return {.rule = Rule::item_truncated,
            .offset = begin,
            .size = static_cast<std::uint32_t>(data.size() - begin),
            .field = field,
            .found = needed,
            .available = data.size() - begin};
}

Indicator read_long_fx_indicator(Bytes data, std::size_t begin) {
    std::uint64_t slots = 0;
    std::size_t first_slot = 0;
    for (std::size_t at = begin; at < data.size(); ++at, first_slot += slots_per_fx_octet) {
        const unsigned octet = octet_at(data, at);
        const std::uint64_t selected = mirrored[octet] & low_bits(slots_per_fx_octet);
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

Indicator read_indicator(const Field& compound, Bytes data, std::size_t begin) {
    const std::size_t size = compound.structure->indicator_octets;
    if (size == 0) {
        return read_fx_indicator(data, begin);
    }
    if (begin + size > data.size()) {
        return {};
    }
    std::uint64_t slots = 0;
    for (std::size_t octet = 0; octet < size; ++octet) {
        slots |= std::uint64_t{mirrored[octet_at(data, begin + octet)]} << (8 * octet);
    }
    return {slots, size};
}

std::size_t measure(const Field& unit, Bytes data, std::size_t begin, Fault& fault) {
    if (unit.shape == Shape::compound) {
        return measure_compound(unit, data, begin, fault);
    }
    const std::size_t size = announced_size(unit, data, begin);
    if (begin + size > data.size()) [[unlikely]] {
        fault = truncation(&unit, data, begin, size);
        return 0;
    }
    if (size == 0) [[unlikely]] {
        fault = {.rule = Rule::item_length, .offset = begin, .field = &unit};
    }
    return size;
}

std::size_t measure_walked(const Field& unit, Bytes data, std::size_t begin) {
    if (unit.shape != Shape::compound) {
        return announced_size(unit, data, begin);
    }
    Fault unused;
    return measure_compound(unit, data, begin, unused);
}

Extent layout_extent(const Field& item, Bytes data, Extent extent) {
    if (item.parts.empty()) {
        return {};
    }
    Fault unused;
    const std::size_t begin = extent.begin + std::size_t{1};
    const std::size_t size = measure(item.parts.front(), data.first(extent.end()), begin, unused);
    return begin + size == extent.end() ? extent_of(begin, size) : Extent{};
}

}  // namespace northmark::detail
