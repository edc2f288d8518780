// The screens of a whole UAP in one table, so that a record meets just those of its own items.
#include <algorithm>

#include "compile/compile.hpp"
#include "northmark/codec/detail/measure.hpp"

namespace northmark::detail {
namespace {

/// Clears the bits at `bit_offset` when they are from `lowest` to `highest`.
Screen screen_of_bits(std::uint32_t bit_offset, unsigned width, std::uint64_t lowest,
                      std::uint64_t highest) {
    const unsigned below = word_bits - width;
    return {.bit_offset = bit_offset,
            .end_octet = static_cast<std::uint16_t>((bit_offset + width + 7) / 8),
            .lowest = lowest << below,
            .count = (highest - lowest + 1) << below};
}

/// Screens that together clear the whole item, or none when that takes more than screens.
std::vector<Screen> screens_of_item(const Field& item) {
    if (item.shape == Shape::repetitive && item.screens.empty() && item.item != rfs_item) {
        return {screen_of_bits(0, 8, 1, UINT8_MAX)};
    }
    if (item.fixed_size == 0 && item.shape != Shape::extended) {
        return {};
    }
    std::vector<Screen> screens = item.screens;
    if (item.ends_with_fx) {
        screens.push_back(screen_of_bits(item.bits - 1, 1, 0, 0));
    }
    return std::ranges::count(screens, 0U, &Screen::count) == 0 ? screens : std::vector<Screen>{};
}

/// Whatever selects the slot selects these screens too.
void select_with_slot(std::size_t slot, std::uint64_t screens, ScreenTable& table) {
    const std::size_t octet = slot / slots_per_fx_octet;
    table.by_fspec_octet.resize(octet + 1);
    for (std::size_t frns = 0; frns < table.by_fspec_octet[octet].size(); ++frns) {
        const bool is_selected = (frns & bit_at(slot % slots_per_fx_octet)) != 0;
        table.by_fspec_octet[octet][frns] |= is_selected ? screens : 0;
    }
}

}  // namespace

ScreenTable compile_screen_table(const UapTable& uap) {
    ScreenTable table;
    for (std::uint64_t frns = uap.defined_frns; frns != 0;) {
        const std::size_t slot = take_lowest(frns);
        const Field& item = *uap.slots[slot].field;
        if (!needs_checking(item)) {
            continue;
        }
        const std::vector<Screen> screens = screens_of_item(item);
        if (screens.empty() || table.screens.size() + screens.size() > word_bits) {
            table.unscreened_frns |= bit_at(slot);
            continue;
        }
        select_with_slot(
            slot, low_bits(static_cast<unsigned>(screens.size())) << table.screens.size(), table);
        for (Screen screen : screens) {
            screen.item = item.item;
            screen.slot = static_cast<std::uint8_t>(slot);
            table.screens.push_back(screen);
        }
    }
    return table;
}

}  // namespace northmark::detail
