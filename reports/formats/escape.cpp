#include "reports/formats/escape.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include <fmt/core.h>

namespace northmark {
namespace {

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

}  // namespace

std::string terminal_safe(std::string_view text) {
    return spell_out(text, is_unprintable);
}

std::string valid_utf8(std::string_view text) {
    return spell_out(text, [](char32_t) { return false; });
}

std::string markup_safe(std::string_view text) {
    constexpr std::string_view special = "&<>\"'";
    std::string result;
    for (const char character : terminal_safe(text)) {
        if (special.find(character) == std::string_view::npos) {
            result += character;
        } else {
            result += fmt::format("&#{};", static_cast<int>(character));
        }
    }
    return result;
}

std::string markdown_safe(std::string_view text) {
    if (text.empty()) {
        return "";
    }
    // Only a code span stops CI pages from making links of addresses, @names and #numbers. Its
    // fence must be longer than any run of backticks inside.
    const std::string safe = terminal_safe(text);
    std::string fence = "`";
    while (safe.find(fence) != std::string::npos) {
        fence += '`';
    }
    std::string content;
    for (const char character : safe) {
        // A bar ends a table cell even inside a code span.
        content += character == '|' ? "\\x7c" : std::string(1, character);
    }
    const std::string_view padding = fence.size() > 1 ? " " : "";
    return fmt::format("{0}{1}{2}{1}{0}", fence, padding, content);
}

}  // namespace northmark
