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

}  // namespace northmark
