#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

namespace northmark {

/// The finite number that is all of `text`, if it fits `Number`. A whole number may have a `base`.
template <typename Number, typename... Base>
[[nodiscard]] std::optional<Number> parse_number(std::string_view text, Base... base) {
    Number number{};
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number, base...);
    const bool is_read = error == std::errc{} && stop == end && std::isfinite(number);
    return is_read ? std::optional(number) : std::nullopt;
}

/// "26" or "0x1A".
[[nodiscard]] inline std::optional<std::uint64_t> parse_decimal_or_hex(std::string_view text) {
    const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
    return parse_number<std::uint64_t>(text.substr(is_hex ? 2 : 0), is_hex ? 16 : 10);
}

/// "-1.5e3" or "0x1A".
[[nodiscard]] inline std::optional<double> parse_real_or_hex(std::string_view text) {
    const auto whole = parse_decimal_or_hex(text);
    return whole ? static_cast<double>(*whole) : parse_number<double>(text);
}

/// What the last digit of a printed number is worth: 0.01 for "1.25", and 10 for "1.25e3".
[[nodiscard]] inline double last_digit_of(std::string_view text) {
    const std::size_t exponent_at = text.starts_with("0x") ? text.npos : text.find_first_of("eE");
    std::string_view exponent = exponent_at == text.npos ? "0" : text.substr(exponent_at + 1);
    exponent.remove_prefix(exponent.starts_with('+') ? 1 : 0);
    const std::string_view digits = text.substr(0, exponent_at);
    const std::size_t point = digits.find('.');
    const auto decimals = static_cast<double>(point == text.npos ? 0 : digits.size() - point - 1);
    return std::pow(10.0, parse_number<int>(exponent).value_or(0) - decimals);
}

}  // namespace northmark
