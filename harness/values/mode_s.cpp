#include "harness/values/mode_s.hpp"

#include <array>
#include <cmath>
#include <string_view>

#include <fmt/core.h>

#include "northmark/codec/visit.hpp"

namespace northmark {
namespace {

constexpr unsigned register_bits = 56;

enum class BdsNumber : std::uint8_t { plain, with_sign, bearing };

/// A value that follows its status bit. Bits count from 1 at the top.
struct BdsValue {
    std::uint8_t number;
    unsigned status_bit;
    unsigned width;
    BdsNumber kind;
    double scale;
    double offset;
    std::string_view name;
    std::string_view unit;
};

constexpr std::array<BdsValue, 13> bds_values{{
    {0x40, 1, 12, BdsNumber::plain, 16, 0, "selected altitude", " ft"},
    {0x40, 14, 12, BdsNumber::plain, 16, 0, "FMS altitude", " ft"},
    {0x40, 27, 12, BdsNumber::plain, 0.1, 800, "pressure setting", " hPa"},
    {0x50, 1, 10, BdsNumber::with_sign, 45.0 / 256, 0, "roll", "°"},
    {0x50, 12, 11, BdsNumber::bearing, 90.0 / 512, 0, "true track", "°"},
    {0x50, 24, 10, BdsNumber::plain, 2, 0, "ground speed", " kt"},
    {0x50, 35, 10, BdsNumber::with_sign, 8.0 / 256, 0, "track rate", "°/s"},
    {0x50, 46, 10, BdsNumber::plain, 2, 0, "true airspeed", " kt"},
    {0x60, 1, 11, BdsNumber::bearing, 90.0 / 512, 0, "magnetic heading", "°"},
    {0x60, 13, 10, BdsNumber::plain, 1, 0, "indicated airspeed", " kt"},
    {0x60, 24, 10, BdsNumber::plain, 0.004, 0, "Mach", ""},
    {0x60, 35, 10, BdsNumber::with_sign, 32, 0, "barometric rate", " ft/min"},
    {0x60, 46, 10, BdsNumber::with_sign, 32, 0, "inertial rate", " ft/min"},
}};

std::uint64_t register_field(std::uint64_t bits, unsigned first, unsigned width) {
    return bits >> (register_bits + 1 - first - width) & low_bits(width);
}

constexpr std::uint8_t identification_register = 0x20;
constexpr std::array<std::string_view, 3> autopilot_modes{"VNAV", "altitude hold", "approach"};
static_assert(bds_values.size() + autopilot_modes.size() + 1 == mode_s_names.size());

std::optional<double> value_in(BdsRegister given, const BdsValue& value) {
    if (value.number != given.number || register_field(given.bits, value.status_bit, 1) == 0) {
        return std::nullopt;
    }
    auto count = static_cast<double>(register_field(given.bits, value.status_bit + 1, value.width));
    const auto patterns = static_cast<double>(bit_at(value.width));
    if (value.kind == BdsNumber::with_sign && count >= patterns / 2) {
        count -= patterns;
    }
    return count * value.scale + value.offset;
}

std::string callsign_in(std::uint64_t bits) {
    constexpr unsigned first_character = 9;
    constexpr unsigned width = 6;
    std::string callsign;
    for (unsigned first = first_character; first < register_bits; first += width) {
        const auto code = static_cast<unsigned>(register_field(bits, first, width));
        callsign += character_of(Content::icao, code);
    }
    return callsign.substr(0, callsign.find_last_not_of(' ') + 1);
}

std::optional<bool> is_mode_on(BdsRegister given, unsigned mode) {
    constexpr std::uint8_t vertical_intention = 0x40;
    constexpr unsigned status_bit = 48;
    if (given.number != vertical_intention || register_field(given.bits, status_bit, 1) == 0) {
        return std::nullopt;
    }
    return register_field(given.bits, status_bit + 1 + mode, 1) != 0;
}

void add_values(BdsRegister given, ModeSValues& values) {
    if (given.number == identification_register) {
        values.callsign = callsign_in(given.bits);
    }
    for (std::size_t index = 0; index < bds_values.size(); ++index) {
        if (const auto number = value_in(given, bds_values[index])) {
            // Steps of 0.1 and 0.004 have no exact double. No step has over eight decimals.
            values.numbers[index] = std::round(*number * 1e8) / 1e8;
        }
    }
    for (unsigned mode = 0; mode < autopilot_modes.size(); ++mode) {
        if (const auto is_on = is_mode_on(given, mode)) {
            values.numbers[bds_values.size() + mode] = *is_on ? 1 : 0;
        }
    }
}

/// The number that the pulses at these bit positions, highest first, spell in Gray code.
int gray_number(std::uint64_t pulses, std::initializer_list<unsigned> positions) {
    int number = 0;
    for (const unsigned position : positions) {
        number = number << 1 | ((number & 1) ^ static_cast<int>(pulses >> position & 1));
    }
    return number;
}

}  // namespace

bool BdsFinder::looks_at(const Field& element) {
    const Role role = element.structure->role;
    return role == Role::bds_data || role == Role::bds_1 || role == Role::bds_2 ||
           element.content == Content::bds || element.structure->bds_register;
}

/// A register's number is fixed by the definition, in its last octet, or in the two elements that
/// follow it.
std::optional<BdsRegister> BdsFinder::take(const Value& value) {
    constexpr unsigned with_number = 64;
    const Field& field = value.field();
    const Role role = field.structure->role;
    if (role == Role::bds_data) {
        begun_.bits = value.raw();
    } else if (role == Role::bds_1) {
        begun_.number = static_cast<std::uint8_t>(value.raw() << 4);
    } else if (role == Role::bds_2) {
        return BdsRegister{static_cast<std::uint8_t>(begun_.number | value.raw()), begun_.bits};
    } else if (field.content == Content::bds && field.bits == with_number) {
        return BdsRegister{static_cast<std::uint8_t>(value.raw()), value.raw() >> 8};
    } else if (field.structure->bds_register) {
        return BdsRegister{static_cast<std::uint8_t>(*field.structure->bds_register), value.raw()};
    }
    return std::nullopt;
}

ModeSValues mode_s_values(const Record& record) {
    ModeSValues values;
    BdsFinder finder;
    for_each_value(record, [&](const Value& value) {
        if (const auto found = finder.take(value)) {
            add_values(*found, values);
        }
    });
    return values;
}

std::string_view BdsDescriber::describe(BdsRegister given) {
    constexpr std::string_view separator = ", ";
    text_.clear();
    if (given.number == identification_register) {
        text_.append(", callsign " + callsign_in(given.bits));
    }
    for (std::size_t index = 0; index < bds_values.size(); ++index) {
        const BdsValue& value = bds_values[index];
        if (const auto found = value_in(given, value)) {
            phrases_[index].resize(bit_at(value.width));
            std::string& phrase =
                phrases_[index][register_field(given.bits, value.status_bit + 1, value.width)];
            if (phrase.empty()) {
                phrase = fmt::format(", {} {:.5g}{}", value.name, *found, value.unit);
            }
            text_.append(phrase);
        }
    }
    for (unsigned mode = 0; mode < autopilot_modes.size(); ++mode) {
        if (is_mode_on(given, mode).value_or(false)) {
            text_.append(separator);
            text_.append(autopilot_modes[mode]);
        }
    }
    return text_.text().substr(std::min(separator.size(), text_.text().size()));
}

std::optional<int> mode_c_feet(std::uint64_t pulses) {
    enum Pulse : unsigned { d4, b4, d2, b2, d1, b1, a4, c4, a2, c2, a1, c1 };
    const int five_hundreds = gray_number(pulses, {d2, d4, a1, a2, a4, b1, b2, b4});
    // The C pulses run through five of their eight patterns, 1 2 3 4 7, and back again.
    int hundreds = gray_number(pulses, {c1, c2, c4});
    if (hundreds == 0 || hundreds == 5 || hundreds == 6 || (pulses >> d1 & 1) != 0) {
        return std::nullopt;
    }
    hundreds = std::min(hundreds, 5);
    if (five_hundreds % 2 == 1) {
        hundreds = 6 - hundreds;
    }
    return five_hundreds * 500 + hundreds * 100 - 1300;
}

}  // namespace northmark
