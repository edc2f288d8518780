#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "northmark/codec/bits.hpp"
#include "northmark/codec/definition.hpp"

namespace northmark {

struct Field;

/// Raw counts from `lowest` to `highest`, with their sign.
struct CountRange {
    std::int64_t lowest = 0;
    std::int64_t highest = 0;

    [[nodiscard]] bool contains(std::int64_t count) const {
        return count >= lowest && count <= highest;
    }
    friend bool operator==(const CountRange&, const CountRange&) = default;
};

namespace detail {

/// A cheap test that clears most values of an element. What it does not clear is checked in full.
struct Screen {
    std::uint32_t bit_offset = 0;
    std::uint16_t end_octet = 0;
    std::uint8_t item = 0;  ///< This and the next are set in a `ScreenTable`.
    std::uint8_t slot = 0;
    /// Both are scaled to the top of a word, where `bits_from` puts the element, and where the
    /// difference wraps as signed values need. A count of 0 clears nothing.
    std::uint64_t lowest = 0;
    std::uint64_t count = 0;
    const Field* field = nullptr;

    [[nodiscard]] bool clears(std::uint64_t bits) const { return bits - lowest < count; }
};

}  // namespace detail

/// An item or a part of one, compiled. It belongs to an `Edition`, and lives as long.
///
/// A *unit* is a field that is present or absent as a whole and starts on an octet: an item, a
/// subfield of a compound, or the layout of an explicit item. Every other field lies at a fixed
/// place in its unit, or in each repetition of it.
struct Field {
    Shape shape = Shape::element;
    Content content = Content::raw;
    bool is_signed = false;
    /// An element at a fixed place in an item, which can be read without any search.
    bool is_direct = false;
    bool is_selector = false;  ///< Its value picks the UAP, or an alternative of a choice.
    std::uint8_t item = 0;     ///< The item that holds it, as an index into `Edition::items()`.
    std::uint8_t slot = 0;     ///< Its place among its parent's parts, if that is a compound.
    /// The width. Of an extended item, all its parts; 0 for what has no fixed size.
    std::uint32_t bits = 0;
    std::uint32_t bit_offset = 0;  ///< From the start of the unit; in its first repetition.
    std::uint32_t end_octet = 0;   ///< The unit is at least this long when it holds the field.
    std::uint32_t stride = 0;      ///< The octets of one repetition, in a repetitive unit.
    std::uint32_t index = 0;       ///< Its place in `Edition::fields()`.
    std::uint32_t fixed_size = 0;  ///< The octets of a unit that always has as many.
    /// Of a unit made of equal parts that each end in FX: the octets of one part.
    std::uint32_t fx_step = 0;
    /// Of a direct element within one aligned word of its item: its bits there, as they lie in
    /// memory, and how many follow it.
    std::uint64_t word_mask = 0;
    unsigned word_shift = 0;
    double scale_numerator = 1;
    double scale_denominator = 1;
    CountRange fitting;  ///< What the bits of a number can hold.
    CountRange allowed;  ///< What its limits allow of that.

    /// The key under which it is shown: "AY". Empty for spare and FX bits and for the body of a
    /// repetition. An alternative has the name of its choice, a layout that of its item.
    std::string_view name;
    std::string path;  ///< "I010/210/AY". A field without a name of its own has its parent's.
    const Structure* structure = nullptr;  ///< Title, unit, limits, codes and role.
    const Field* parent = nullptr;
    const Field* unit = nullptr;
    const Field* choice = nullptr;  ///< The innermost choice around it.
    std::span<const Field> parts;

    std::vector<const Field*> selectors;   ///< Of a choice.
    std::vector<std::uint32_t> part_ends;  ///< Of an extended item: its size with 1, 2... parts.
    bool ends_with_fx = false;             ///< Of an extended item.
    std::uint64_t defined_slots = 0;       ///< Of a compound: a bit for each subfield.
    std::uint64_t checked_slots = 0;       ///< Those of them that can break a rule.
    std::vector<detail::Screen> screens;   ///< Of a unit, by position.
    const Field* validity = nullptr;       ///< See `Structure::valid_if`.

    [[nodiscard]] bool is_unit() const { return unit == this; }
    [[nodiscard]] bool is_repeated() const { return unit->stride != 0; }
    [[nodiscard]] bool is_text() const {
        return content == Content::octal || content == Content::icao || content == Content::ascii;
    }
    /// Shown as hex digits: BDS registers, and raw elements over 32 bits.
    [[nodiscard]] bool is_hex() const {
        return content == Content::bds ||
               (content == Content::raw && bits > 32 && shape == Shape::element);
    }
    /// The bits of one character of a text.
    [[nodiscard]] unsigned character_bits() const {
        if (content == Content::octal) {
            return 3;
        }
        return content == Content::icao ? 6 : 8;
    }

    /// The raw bits with their sign.
    [[nodiscard]] std::int64_t count_of(std::uint64_t raw) const {
        const unsigned unused = is_signed ? word_bits - bits : 0;
        return static_cast<std::int64_t>(raw << unused) >> unused;
    }
    [[nodiscard]] std::uint64_t raw_of(std::int64_t count) const {
        return static_cast<std::uint64_t>(count) & low_bits(bits);
    }
    /// The physical value, in the definition's unit.
    [[nodiscard]] double number_of(std::int64_t count) const {
        return static_cast<double>(count) * scale_numerator / scale_denominator;
    }
    /// The raw bits nearest to a physical value. Empty when it does not fit the bits, or is a
    /// fraction where only whole numbers have a meaning. Limits are not looked at.
    [[nodiscard]] std::optional<std::uint64_t> to_raw(double number) const;

    /// The entry of the code table that covers `raw`, or null.
    [[nodiscard]] const Code* code(std::uint64_t raw) const;

    /// The part of that name, looking through repetitions, layouts and alternatives; or null.
    [[nodiscard]] const Field* find_part(std::string_view part_name) const;
};

[[gnu::always_inline]] inline std::optional<std::uint64_t> Field::to_raw(double number) const {
    constexpr double largest_exact = 9007199254740992.0;
    const double counts = number * scale_denominator / scale_numerator;
    if (!(__builtin_fabs(counts) < largest_exact)) {
        return std::nullopt;
    }
    const auto count = static_cast<std::int64_t>(counts + __builtin_copysign(0.5, counts));
    const bool may_be_rounded = content == Content::quantity;
    if (!fitting.contains(count) || (!may_be_rounded && static_cast<double>(count) != counts)) {
        return std::nullopt;
    }
    return raw_of(count);
}

namespace detail {

/// The alternative of `choice` that its selectors pick. `read` gives a selector's raw value, or
/// nothing when it is absent. Compiling puts the default last.
template <typename ReadSelector>
const Field& pick_alternative(const Field& choice, ReadSelector read) {
    for (const Field& alternative : choice.parts.first(choice.parts.size() - 1)) {
        const std::vector<std::uint64_t>& wanted = alternative.structure->when;
        std::size_t matched = 0;
        while (matched < wanted.size() && read(*choice.selectors[matched]) == wanted[matched]) {
            ++matched;
        }
        if (matched == wanted.size()) {
            return alternative;
        }
    }
    return choice.parts.back();
}

/// The field that `field`'s path means once choices are made, and that holds a value rather than
/// repeating one. Null when the alternative in force has no such part.
template <typename ReadSelector>
const Field* resolve(const Field& field, ReadSelector read) {
    const Field* found = &field;
    if (field.choice != nullptr) {
        const Field* parent = resolve(*field.parent, read);
        const bool is_alternative = field.parent->shape == Shape::choice;
        found = parent == nullptr || is_alternative ? parent : parent->find_part(field.name);
    }
    if (found != nullptr && found->stride != 0) {
        found = &found->parts.front();
    }
    while (found != nullptr && found->shape == Shape::choice) {
        found = &pick_alternative(*found, read);
    }
    return found;
}

}  // namespace detail
}  // namespace northmark
