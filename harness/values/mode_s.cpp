#include "harness/values/mode_s.hpp"

#include <array>
#include <string_view>

#include <fmt/core.h>

#include "northmark/codec/value.hpp"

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

std::string describe_bds_value(const BdsValue& value, std::uint64_t bits) {
    auto count = static_cast<double>(register_field(bits, value.status_bit + 1, value.width));
    const auto patterns = static_cast<double>(bit_at(value.width));
    if (value.kind == BdsNumber::with_sign && count >= patterns / 2) {
        count -= patterns;
    }
    return fmt::format("{} {:.5g}{}", value.name, count * value.scale + value.offset, value.unit);
}

std::string describe_identification(std::uint64_t bits) {
    constexpr unsigned first_character = 9;
    constexpr unsigned width = 6;
    std::string callsign;
    for (unsigned first = first_character; first < register_bits; first += width) {
        const auto code = static_cast<unsigned>(register_field(bits, first, width));
        callsign += character_of(Content::icao, code);
    }
    return "callsign " + callsign.substr(0, callsign.find_last_not_of(' ') + 1);
}

std::vector<std::string> autopilot_modes(std::uint64_t bits) {
    constexpr unsigned status_bit = 48;
    constexpr std::array<std::string_view, 3> modes{"VNAV", "altitude hold", "approach"};
    std::vector<std::string> active;
    for (unsigned mode = 0; mode < modes.size(); ++mode) {
        if (register_field(bits, status_bit, 1) != 0 &&
            register_field(bits, status_bit + 1 + mode, 1) != 0) {
            active.emplace_back(modes[mode]);
        }
    }
    return active;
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

std::string describe_bds(std::uint8_t number, std::uint64_t bits) {
    constexpr std::uint8_t identification = 0x20;
    constexpr std::uint8_t vertical_intention = 0x40;
    if (number == identification) {
        return describe_identification(bits);
    }
    std::string text;
    for (const BdsValue& value : bds_values) {
        if (value.number == number && register_field(bits, value.status_bit, 1) != 0) {
            text += (text.empty() ? "" : ", ") + describe_bds_value(value, bits);
        }
    }
    if (number == vertical_intention) {
        for (const std::string& mode : autopilot_modes(bits)) {
            text += (text.empty() ? "" : ", ") + mode;
        }
    }
    return text;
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
