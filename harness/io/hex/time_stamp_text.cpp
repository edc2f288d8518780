#include "harness/io/hex/time_stamp_text.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include <fmt/core.h>

namespace northmark::io_detail {
namespace {

bool is_decimal_digit(char character) {
    return character >= '0' && character <= '9';
}

std::size_t leading_digit_count(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::find_if_not(text, is_decimal_digit) -
                                    text.begin());
}

/// In the pattern, 9 stands for any digit and ? for any other character.
bool opens_like(std::string_view text, std::string_view pattern) {
    return std::ranges::equal(pattern, text.substr(0, pattern.size()), [](char wanted, char found) {
        if (wanted == '9' || wanted == '?') {
            return is_decimal_digit(found) == (wanted == '9');
        }
        return wanted == found;
    });
}

/// Consumes ".25". A comma may also part the columns of a table, so it needs 3, 6 or 9 digits.
std::string_view take_fraction_text(std::string_view& text) {
    if (!opens_like(text, ".9") && !opens_like(text, ",999")) {
        return {};
    }
    const std::size_t digits = leading_digit_count(text.substr(1));
    const bool ends_word = text.find_first_of(" \t];Z+", 1) == digits + 1;
    if (text.front() == ',' && (digits % 3 != 0 || digits > 9 || !ends_word)) {
        return {};
    }
    const std::string_view fraction = text.substr(0, digits + 1);
    text.remove_prefix(fraction.size());
    return fraction;
}

std::string_view take_zone_text(std::string_view& text) {
    for (const std::string_view pattern : {"Z", "+99:99", "-99:99", "+9999", "-9999"}) {
        if (opens_like(text, pattern)) {
            const std::string_view zone = text.substr(0, pattern.size());
            text.remove_prefix(zone.size());
            return zone;
        }
    }
    if (text.starts_with(" UTC")) {
        text.remove_prefix(4);
    }
    return {};
}

/// Consumes the whole seconds, and gives them as ISO 8601.
std::optional<std::string> take_date_and_clock(std::string_view& text) {
    const auto part = [whole = text](std::size_t at, std::size_t size) {
        return whole.substr(at, size);
    };
    if (opens_like(text, "9999?99?99?99:99:99")) {
        text.remove_prefix(19);
        return fmt::format("{}-{}-{}T{}", part(0, 4), part(5, 2), part(8, 2), part(11, 8));
    }
    if (opens_like(text, "99999999:999999?") || opens_like(text, "99999999T999999?") ||
        opens_like(text, "99999999?999999.9")) {
        text.remove_prefix(15);
        return fmt::format("{}-{}-{}T{}:{}:{}", part(0, 4), part(4, 2), part(6, 2), part(9, 2),
                           part(11, 2), part(13, 2));
    }
    return std::nullopt;
}

/// Octets may be separated by colons too, but then they go on after the third, or the line ends.
std::optional<std::string> take_clock(std::string_view& text) {
    for (const std::string_view pattern : {"99:99:99?", "9:99:99?"}) {
        const std::size_t size = pattern.size() - 1;
        if (opens_like(text, pattern) &&
            (text[size] != ':' || opens_like(text.substr(size), ": "))) {
            std::string iso = fmt::format("1970-01-01T{:0>8}", text.substr(0, size));
            text.remove_prefix(size);
            return iso;
        }
    }
    return std::nullopt;
}

std::optional<TimeStamp> take_seconds(std::string_view& text) {
    const std::size_t digits = leading_digit_count(text);
    std::string_view rest = text.substr(digits);
    std::uint32_t seconds = 0;
    if (!opens_like(rest, ".9") ||
        std::from_chars(text.data(), rest.data(), seconds).ec != std::errc{}) {
        return std::nullopt;
    }
    const auto fraction =
        parse_time(fmt::format("1970-01-01T00:00:00{}", take_fraction_text(rest)));
    text = rest;
    return TimeStamp{fraction.value_or(CaptureTime{}) + std::chrono::seconds{seconds}};
}

}  // namespace

std::optional<TimeStamp> take_time_stamp(std::string_view& text) {
    std::string_view rest = text;
    std::optional<std::string> iso = take_date_and_clock(rest);
    const bool has_date = iso.has_value();
    if (!has_date) {
        iso = take_clock(rest);
    }
    if (!iso) {
        return take_seconds(text);
    }
    *iso += take_fraction_text(rest);
    *iso += take_zone_text(rest);
    const auto time = parse_time(*iso);
    if (!time) {
        return std::nullopt;
    }
    text = rest;
    return has_date ? TimeStamp{*time} : TimeStamp{CaptureTime{time_of_day(*time)}, true};
}

}  // namespace northmark::io_detail
