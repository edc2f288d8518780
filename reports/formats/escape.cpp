#include "reports/formats/escape.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include <fmt/core.h>

namespace northmark {
namespace {

constexpr std::string_view markup_characters = "&<>\"'";

struct CodePoint {
    char32_t value = 0;
    std::size_t octets = 0;
};

/// Empty unless `text` begins with the shortest encoding of a Unicode scalar value.
std::optional<CodePoint> first_code_point(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text.front());
    const auto octets = static_cast<std::size_t>(std::countl_one(lead));
    if (octets == 0) {
        return CodePoint{lead, 1};
    }
    if (octets == 1 || octets > 4 || octets > text.size()) {
        return std::nullopt;
    }
    char32_t value = lead & (0x7fU >> octets);
    for (const char character : text.substr(1, octets - 1)) {
        const auto octet = static_cast<unsigned char>(character);
        if (std::countl_one(octet) != 1) {
            return std::nullopt;
        }
        value = value << 6U | (octet & 0x3fU);
    }
    constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
    const bool is_surrogate = value >= 0xd800 && value <= 0xdfff;
    if (value < smallest[octets] || value > 0x10ffff || is_surrogate) {
        return std::nullopt;
    }
    return CodePoint{value, octets};
}

bool is_unprintable(char32_t value) {
    struct Range {
        char32_t first;
        char32_t last;
    };
    constexpr std::array<Range, 8> ranges{{
        {0x00, 0x1f},      // C0 controls
        {0x7f, 0x9f},      // delete, C1 controls
        {0x061c, 0x061c},  // Arabic letter mark
        {0x200b, 0x200f},  // zero widths, direction marks
        {0x2028, 0x202e},  // line separators, direction overrides
        {0x2066, 0x2069},  // direction isolates
        {0xfeff, 0xfeff},  // byte-order mark
        {0xfffe, 0xffff},  // illegal in XML
    }};
    return std::ranges::any_of(
        ranges, [&](const Range& range) { return value >= range.first && value <= range.last; });
}

std::string spell_out(std::string_view text, bool (*is_unwanted)(char32_t)) {
    std::string result;
    while (!text.empty()) {
        const auto point = first_code_point(text);
        if (point && !is_unwanted(point->value)) {
            result += text.substr(0, point->octets);
        } else if (point && point->octets > 1) {
            result += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(point->value));
        } else {
            result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
        }
        text.remove_prefix(point ? point->octets : 1);
    }
    return result;
}

std::string with_entities(std::string_view text, std::string_view special) {
    std::string result;
    for (const char character : text) {
        if (special.find(character) == std::string_view::npos) {
            result += character;
        } else {
            result += fmt::format("&#{};", static_cast<int>(character));
        }
    }
    return result;
}

}  // namespace

std::string terminal_safe(std::string_view text) {
    return spell_out(text, is_unprintable);
}

std::string valid_utf8(std::string_view text) {
    return spell_out(text, [](char32_t) { return false; });
}

std::string markup_safe(std::string_view text) {
    return with_entities(terminal_safe(text), markup_characters);
}

std::string markup_safe_lines(std::string_view text) {
    const auto is_unwanted = [](char32_t value) { return value != '\n' && is_unprintable(value); };
    return with_entities(spell_out(text, is_unwanted), markup_characters);
}

std::string markdown_safe(std::string_view text) {
    const std::string safe = terminal_safe(text);
    constexpr std::string_view special = "&<>\\`*_[]|~#!$";
    if (safe.find('@') == std::string::npos && safe.find("://") == std::string::npos &&
        safe.find("www.") == std::string::npos) {
        return with_entities(safe, special);
    }
    // CI pages make links of addresses and @names, except in code.
    return "<code>" + with_entities(safe, std::string(special) + "@:.") + "</code>";
}

}  // namespace northmark
