#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "northmark/codec/field.hpp"
#include "northmark/codec/rule.hpp"

// What an `Edition` compiles beside its fields. In every mask of FRNs, bit 0 is FRN 1.
namespace northmark::detail {

/// Nine FSPEC octets, and as many for the indicator of a compound.
inline constexpr std::size_t most_slots = 63;
/// One more index is kept for the RFS field.
inline constexpr std::size_t most_items = 63;
inline constexpr std::uint8_t rfs_item = most_items;

/// What the walk needs of an item, at hand.
struct alignas(32) UapSlot {
    const Field* field = nullptr;
    std::uint64_t item_bit = 0;
    std::uint32_t fixed_size = 0;
    std::uint32_t fx_step = 0;
    std::uint8_t item = 0;
};

/// Clears most items of a record without looking at them one by one.
struct ScreenTable {
    std::vector<Screen> screens;  ///< 64 at most.
    /// For each FSPEC octet, by its seven FRNs: a bit for each screen of those items.
    std::vector<std::array<std::uint64_t, 128>> by_fspec_octet;
    std::uint64_t unscreened_frns = 0;  ///< The items that always have to be checked in full.
};

struct UapTable {
    const Uap* uap = nullptr;
    std::uint64_t defined_frns = 0;
    std::uint64_t items = 0;  ///< A bit for each item that has an FRN.
    /// The items in which a length octet may disagree with a layout.
    std::uint64_t laid_out_frns = 0;
    ScreenTable screen_table;
    std::array<UapSlot, most_slots + 1> slots{};
    std::array<std::uint8_t, most_items + 1> slot_of_item{};
};

struct CompiledExpression {
    const RuleExpression* stated = nullptr;
    std::vector<const Field*> fields;  ///< By slot.
    /// If set: a direct element, any value of which from `lowest` to `highest` makes it hold.
    const Field* deciding = nullptr;
    double lowest = 0;
    double highest = 0;
};

/// Where a field of an expression lies in one record.
struct Operand {
    const Field* element = nullptr;  ///< Null when it has no value there.
    std::uint32_t bit = 0;           ///< Of its first repetition, from the FSPEC.
    std::uint16_t count = 0;
    bool is_present = false;
};

struct Operands : std::array<Operand, RuleExpression::most_paths> {
    std::size_t repetitions = 1;  ///< The most that any has.
};

struct CompiledCondition {
    const Condition* condition = nullptr;
    const Field* field = nullptr;  ///< Of an expression, the first that it names.
    CompiledExpression expression;
};

struct CompiledPresence {
    const PresenceRule* rule = nullptr;
    std::vector<const Field*> fields;
    std::vector<CompiledCondition> conditions;
    const UapTable* uap = nullptr;
    /// The rule cannot fire unless the record has all of these items,
    std::uint64_t fires_with_all = 0;
    std::uint64_t fires_with_any = ~std::uint64_t{0};  ///< one of these,
    std::uint64_t fires_with_none = 0;                 ///< and none of these.
    std::uint64_t met_by_all = ~std::uint64_t{0};      ///< Nor if it has all of these.
    bool is_in_masks = false;                          ///< `ItemMasks` tell when it fires.
    CompiledExpression expression;
    Rule reported_as = Rule::field_relation;  ///< Of a check.
    const Requirement* requirement = nullptr;
    std::uint64_t requirement_bit = 0;
};

/// The presence rules that depend on nothing but the message type, for one type.
struct ItemMasks {
    std::uint64_t required = 0;
    std::uint64_t forbidden = 0;
};

struct PresenceTables {
    std::vector<CompiledPresence> rules;  ///< Those that are not in the masks come first.
    std::size_t unmasked_rules = 0;
    const Field* message_type = nullptr;
    std::vector<ItemMasks> by_type;  ///< The last entry is for a record without a known type.

    // The rules in which `check_record` finds no fault.
    std::vector<CompiledPresence> on_request;
    std::vector<CompiledPresence> linked;
    std::vector<CompiledPresence> across_records;
    std::vector<const Requirement*> requirements;
};

}  // namespace northmark::detail
