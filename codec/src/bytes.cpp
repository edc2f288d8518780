#include "northmark/codec/bytes.hpp"

#include <charconv>

namespace northmark {

std::string to_hex(Bytes bytes) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string text;
    text.reserve(bytes.size() * 2);
    for (const std::byte octet : bytes) {
        text += digits[std::to_integer<std::size_t>(octet) >> 4];
        text += digits[std::to_integer<std::size_t>(octet) & 0x0F];
    }
    return text;
}

std::optional<Buffer> from_hex(std::string_view digits) {
    if (digits.size() % 2 != 0) {
        return std::nullopt;
    }
    Buffer bytes;
    bytes.reserve(digits.size() / 2);
    for (std::size_t at = 0; at < digits.size(); at += 2) {
        const char* pair = &digits[at];
        unsigned octet = 0;
        if (std::from_chars(pair, pair + 2, octet, 16).ptr != pair + 2) {
            return std::nullopt;
        }
        bytes.push_back(static_cast<std::byte>(octet));
    }
    return bytes;
}

}  // namespace northmark
