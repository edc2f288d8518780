#include "harness/io/hex/text_line.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

#include <fmt/core.h>

namespace northmark::io_detail {
namespace {

/// What pasting, and joining files, leaves between words: no-break, narrow, zero-width and
/// ideographic spaces, and byte-order marks.
constexpr std::array<std::string_view, 5> wide_spaces{"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b",
                                                      "\xe3\x80\x80", "\xef\xbb\xbf"};
constexpr std::string_view blank_characters = " \t\f\v\x1a";
constexpr std::string_view octet_separators = ",:;-|\"'{}[]";

std::size_t leading_wide_space_size(std::string_view text) {
    if (static_cast<unsigned char>(text.front()) < 0x80) {
        return 0;
    }
    const auto* const wide = std::ranges::find_if(
        wide_spaces, [text](std::string_view space) { return text.starts_with(space); });
    return wide != wide_spaces.end() ? wide->size() : 0;
}

/// Consumes blanks and any of `others`.
void skip_filler(std::string_view& text, std::string_view others = {}) {
    while (!text.empty()) {
        if (const std::size_t size = leading_wide_space_size(text); size != 0) {
            text.remove_prefix(size);
        } else if (blank_characters.find(text.front()) != std::string_view::npos ||
                   others.find(text.front()) != std::string_view::npos) {
            text.remove_prefix(1);
        } else {
            return;
        }
    }
}

/// A semicolon also parts the columns of a table, so it opens a comment only after a blank.
std::string_view without_comment(std::string_view line) {
    skip_filler(line);
    if (line.starts_with(';')) {
        return {};
    }
    return line.substr(
        0, std::min({line.find('#'), line.find("//"), line.find(" ;"), line.find("\t;")}));
}

bool take_hex_prefix(std::string_view& text) {
    const bool has_prefix =
        text.starts_with("0x") || text.starts_with("0X") || text.starts_with("\\x");
    text.remove_prefix(has_prefix ? 2 : 0);
    return has_prefix;
}

std::size_t leading_hex_digit_count(std::string_view text) {
    std::size_t count = 0;
    while (count < text.size() && std::isxdigit(static_cast<unsigned char>(text[count])) != 0) {
        ++count;
    }
    const bool meets_prefix = count > 1 && count < text.size() && text[count - 1] == '0' &&
                              (text[count] == 'x' || text[count] == 'X');
    return meets_prefix ? count - 1 : count;
}

/// Consumes one run of digits into `datagram`. Returns what is wrong with it, if anything.
std::string take_octets(std::string_view& text, Buffer& datagram) {
    constexpr std::size_t longest_quote = 20;
    const std::string_view word =
        text.substr(0, longest_quote)
            .substr(0, text.substr(0, longest_quote).find_first_of(blank_characters));
    const bool has_prefix = take_hex_prefix(text);
    const std::string_view digits = text.substr(0, leading_hex_digit_count(text));
    text.remove_prefix(digits.size());
    if (digits.empty() ||
        (!text.empty() && std::isalpha(static_cast<unsigned char>(text.front())) != 0)) {
        return fmt::format("'{}' is not hex",
                           digits.size() < longest_quote ? word : text.substr(0, 1));
    }
    const auto octets =
        has_prefix && digits.size() == 1 ? from_hex(fmt::format("0{}", digits)) : from_hex(digits);
    if (!octets) {
        return "there is an odd number of hex digits";
    }
    append(datagram, *octets);
    return {};
}

/// A word such as "L1L2" or "CH1", which cannot be the damaged hex of a further block.
bool is_closing_label(std::string_view text) {
    constexpr std::size_t shortest_block = 6;
    text = text.substr(0, text.find_last_not_of(blank_characters) + 1);
    return text.find_first_of(blank_characters) == std::string_view::npos &&
           std::isalpha(static_cast<unsigned char>(text.front())) != 0 &&
           (leading_hex_digit_count(text) == 0 || text.size() < shortest_block);
}

/// `rest` is a part of `line`.
TextLine parse_stamp_and_octets(std::string_view line, std::string_view rest) {
    TextLine parsed;
    skip_filler(rest, "[\"");
    parsed.stamp = take_time_stamp(rest);
    for (skip_filler(rest, octet_separators); !rest.empty(); skip_filler(rest, octet_separators)) {
        const std::string_view word_on = rest;
        const std::string problem = take_octets(rest, parsed.datagram);
        if (problem.empty()) {
            continue;
        }
        if (parsed.stamp && !parsed.datagram.empty() && is_whole_blocks(parsed.datagram) &&
            is_closing_label(word_on)) {
            break;
        }
        return {
            .stamp = parsed.stamp,
            .problem = fmt::format("at column {}, {}", word_on.data() - line.data() + 1, problem)};
    }
    return parsed;
}

std::vector<std::string_view> words_of(std::string_view line, std::size_t most) {
    std::vector<std::string_view> words;
    for (skip_filler(line); !line.empty() && words.size() < most; skip_filler(line)) {
        words.push_back(line.substr(0, line.find_first_of(blank_characters)));
        line.remove_prefix(words.back().size());
    }
    return words;
}

}  // namespace

std::string with_plain_blanks(std::string_view line) {
    std::string plain;
    plain.reserve(line.size());
    while (!line.empty()) {
        const std::size_t size = leading_wide_space_size(line);
        plain += size != 0 ? ' ' : line.front();
        line.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return plain;
}

TextLine parse_hex_line(std::string_view line) {
    constexpr int most_labels = 2;
    std::string_view rest = without_comment(line);
    TextLine plain = parse_stamp_and_octets(line, rest);
    if (plain.stamp || (plain.problem.empty() && is_whole_blocks(plain.datagram))) {
        return plain;
    }
    // A counter or a label may come before the time stamp.
    for (int labels = 0; labels < most_labels; ++labels) {
        rest.remove_prefix(std::min(rest.find_first_of(blank_characters), rest.size()));
        skip_filler(rest);
        TextLine parsed = parse_stamp_and_octets(line, rest);
        if (parsed.stamp && parsed.problem.empty() && !parsed.datagram.empty() &&
            (!plain.problem.empty() || is_whole_blocks(parsed.datagram))) {
            return parsed;
        }
    }
    return plain;
}

TextLine parse_simple_line(std::string_view line) {
    constexpr std::size_t columns = 4;
    const auto words = words_of(line, columns + 1);
    if (without_comment(line).empty()) {
        return {};
    }
    const auto time = words.size() == columns ? parse_time(words[0]) : std::nullopt;
    auto datagram = time ? from_hex(words[1]) : std::nullopt;
    if (!datagram || words[3].find_first_not_of("0123456789") != std::string_view::npos) {
        return {.problem = "expected a time, hex, a channel or -, and nanoseconds"};
    }
    return {.stamp = TimeStamp{*time}, .datagram = std::move(*datagram)};
}

}  // namespace northmark::io_detail
