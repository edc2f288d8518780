#include <algorithm>

#include "compile/compile.hpp"

namespace northmark::detail {
namespace {

__extension__ using WideInteger = __int128;

/// A double holds every count of a number this wide, so that its decimal form is exact.
constexpr unsigned widest_quantity = 50;
constexpr unsigned widest_integer = 62;
constexpr Limit end_of_day{.value = {86400, 1}, .inclusive = false};

/// The highest count whose value is at or, if the limit is exclusive, under `sign * limit`.
std::int64_t highest_count_within(const Limit& limit, int sign, const Rational& scale) {
    const WideInteger dividend = WideInteger{limit.value.numerator} * sign * scale.denominator;
    const WideInteger divisor = WideInteger{limit.value.denominator} * scale.numerator;
    WideInteger count = dividend / divisor;
    const WideInteger remainder = dividend % divisor;
    if (remainder < 0 || (remainder == 0 && !limit.inclusive)) {
        --count;
    }
    constexpr WideInteger far = WideInteger{1} << widest_integer;
    return static_cast<std::int64_t>(std::clamp(count, -far, far));
}

CountRange fitting_counts(const Field& element) {
    const auto patterns = std::int64_t{1} << std::min(element.bits, widest_integer);
    if (element.is_signed) {
        return {-patterns / 2, patterns / 2 - 1};
    }
    return {0, patterns - 1};
}

CountRange allowed_counts(const Field& element) {
    const Structure& structure = *element.structure;
    std::optional<Limit> maximum = structure.maximum;
    const bool is_time = structure.role == Role::time || structure.role == Role::other_time;
    if (is_time && !maximum && structure.unit == "s") {
        maximum = end_of_day;
    }
    CountRange range = element.fitting;
    if (structure.minimum) {
        const std::int64_t lowest = -highest_count_within(*structure.minimum, -1, structure.scale);
        range.lowest = std::max(range.lowest, lowest);
    }
    if (maximum) {
        range.highest = std::min(range.highest, highest_count_within(*maximum, 1, structure.scale));
    }
    return range;
}

const char* content_problem(const Field& element) {
    const Structure& structure = *element.structure;
    const bool is_number = element.content == Content::integer ||
                           element.content == Content::code || element.is_signed ||
                           structure.minimum || structure.maximum || structure.fixed;
    if (element.is_text() && element.bits % element.character_bits() != 0) {
        return "does not hold a whole number of characters";
    }
    if (element.content == Content::quantity && element.bits > widest_quantity) {
        return "is wider than the 50 bits that a quantity can have";
    }
    if (is_number && element.bits > widest_integer) {
        return "is wider than the 62 bits that a number can have";
    }
    if (structure.scale.numerator <= 0 || structure.scale.denominator <= 0) {
        return "needs a scale above zero";
    }
    return nullptr;
}

/// The defined codes that follow the lowest one without a gap.
CountRange first_run_of_codes(const Field& element) {
    const std::vector<Code>& codes = element.structure->codes;
    const std::uint64_t largest = low_bits(element.bits);
    const std::uint64_t first = std::ranges::min_element(codes, {}, &Code::first)->first;
    if (first > largest) {
        return {1, 0};
    }
    std::uint64_t last = first;
    for (const Code* next = element.code(last); next != nullptr && last < largest;
         next = element.code(last + 1)) {
        last = std::min(next->last, largest);
    }
    return {static_cast<std::int64_t>(first), static_cast<std::int64_t>(last)};
}

CountRange overlap(const CountRange& left, const CountRange& right) {
    return {std::max(left.lowest, right.lowest), std::min(left.highest, right.highest)};
}

/// Counts that break no rule. Others may be fine too.
CountRange surely_legal_counts(const Field& element) {
    const Structure& structure = *element.structure;
    CountRange range = element.allowed;
    if (structure.fixed) {
        const std::int64_t count = element.count_of(*structure.fixed);
        range = overlap(range, {count, count});
    }
    if (element.content == Content::code && !structure.codes.empty()) {
        range = overlap(range, first_run_of_codes(element));
    }
    return range;
}

void add_screens(const Field& field, std::vector<Screen>& screens) {
    constexpr CountRange zero{0, 0};
    constexpr CountRange nothing{1, 0};
    if (field.shape == Shape::spare) {
        screens.push_back(screen_for(field, zero));
    } else if (field.shape == Shape::choice || field.content == Content::icao ||
               field.content == Content::ascii) {
        screens.push_back(screen_for(field, nothing));
    } else if (field.shape != Shape::element) {
        for (const Field& part : field.parts) {
            add_screens(part, screens);
        }
    } else if (const CountRange legal = surely_legal_counts(field); legal != field.fitting) {
        screens.push_back(screen_for(field, legal));
    }
}

}  // namespace

Screen screen_for(const Field& field, const CountRange& legal) {
    Screen screen{.bit_offset = field.bit_offset,
                  .end_octet = static_cast<std::uint16_t>(field.end_octet),
                  .field = &field};
    if (field.bits <= widest_single_load && legal.lowest <= legal.highest) {
        const unsigned below = word_bits - field.bits;
        screen.lowest = field.raw_of(legal.lowest) << below;
        screen.count = static_cast<std::uint64_t>(legal.highest - legal.lowest + 1) << below;
    }
    return screen;
}

void compile_content(Field& element) {
    const Structure& structure = *element.structure;
    element.content = structure.content;
    element.is_signed = structure.is_signed;
    if (const char* problem = content_problem(element)) {
        throw DefinitionError(structure.where, element.path + ' ' + problem);
    }
    element.scale_numerator = static_cast<double>(structure.scale.numerator);
    element.scale_denominator = static_cast<double>(structure.scale.denominator);
    element.fitting = fitting_counts(element);
    element.allowed = allowed_counts(element);
}

void compile_screens(Field& unit) {
    if (unit.shape == Shape::compound) {
        for (const Field& subfield : unit.parts) {
            if (subfield.is_unit() && needs_checking(subfield)) {
                unit.checked_slots |= bit_at(subfield.slot);
            }
        }
    } else if (unit.shape != Shape::explicit_length) {
        add_screens(unit, unit.screens);
    }
}

bool needs_checking(const Field& unit) {
    if (unit.shape == Shape::compound) {
        return unit.checked_slots != 0;
    }
    return unit.fixed_size == 0 || !unit.screens.empty();
}

}  // namespace northmark::detail
