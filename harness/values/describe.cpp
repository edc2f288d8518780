#include "harness/values/describe.hpp"

#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "harness/values/decimal.hpp"
#include "harness/values/mode_s.hpp"
#include "northmark/codec/fault.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

namespace {

std::string clock_reading(double seconds) {
    const auto milliseconds = static_cast<std::uint64_t>(std::floor(seconds * 1000));
    std::array<char, 2 * decimal_room> text{'0'};
    const std::uint64_t hours = milliseconds / 3'600'000;
    char* at = write_whole(&text[hours < 10 ? 1 : 0], hours);
    // Each part is written with a leading 1, whose place its separator then takes.
    for (const auto& [separator, part] : {std::pair{':', 100 + milliseconds / 60'000 % 60},
                                          {':', 100 + milliseconds / 1000 % 60},
                                          {'.', 1000 + milliseconds % 1000}}) {
        *std::exchange(at, write_whole(at, part)) = separator;
    }
    return {text.data(), at};
}

}  // namespace

std::string unit_suffix(const Field& field) {
    const std::string& unit = field.structure->unit;
    return unit.empty() || unit == "°" ? unit : ' ' + unit;
}

std::string meaning_of(const Value& value) {
    const Field& field = value.field();
    const Role role = field.structure->role;
    if (field.content == Content::code && !field.structure->codes.empty()) {
        return field.code(value.raw()) == nullptr ? "undefined" : std::string(value.label());
    }
    if (role == Role::address) {
        return fmt::format("{:06X}", value.raw());
    }
    if (role == Role::mode_c_gray) {
        const auto feet = mode_c_feet(value.raw());
        return feet ? fmt::format("{} ft", *feet) : "no altitude";
    }
    const bool is_time = role == Role::time || role == Role::other_time;
    if (is_time && field.number_of(field.fitting.highest) >= seconds_per_day &&
        value.number() >= 0) {
        return clock_reading(value.number());
    }
    return "";
}

std::string describe(const Value& value) {
    const Field& field = value.field();
    if (field.is_hex() || field.content == Content::octal) {
        return value.text();
    }
    if (field.is_text()) {
        return '"' + terminal_safe(value.text()) + '"';
    }
    std::string text = field.content == Content::quantity ? format_number(value.number())
                                                          : std::to_string(value.count());
    text += unit_suffix(field);
    const std::string meaning = meaning_of(value);
    return terminal_safe(meaning.empty() ? text : text + " (" + meaning + ')');
}

}  // namespace northmark
