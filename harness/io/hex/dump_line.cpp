#include "harness/io/hex/dump_line.hpp"

#include <algorithm>
#include <charconv>
#include <vector>

namespace northmark::io_detail {
namespace {

constexpr std::string_view dump_blanks = " \t";
constexpr std::string_view dump_digits = "0123456789abcdefABCDEF";
/// Only od and plain hexdump write this many, and od counts in octal.
constexpr std::size_t digits_of_od_offset = 7;

std::string_view past_blanks(std::string_view text) {
    return text.substr(std::min(text.find_first_not_of(dump_blanks), text.size()));
}

std::string_view first_word_of(std::string_view text) {
    text = past_blanks(text);
    return text.substr(0, text.find_first_of(dump_blanks));
}

bool opens_with_wide_gap(std::string_view text) {
    return text.starts_with("  ") || text.starts_with('\t');
}

/// Pasting may change blanks, so they count on neither side. Wireshark draws a middle dot.
std::string comparable_column(std::string_view column) {
    constexpr std::string_view middle_dot = "\xc2\xb7";
    std::string text;
    while (!(column = past_blanks(column)).empty()) {
        const bool is_dot = column.starts_with(middle_dot);
        text += is_dot ? '.' : column.front();
        column.remove_prefix(is_dot ? middle_dot.size() : 1);
    }
    return text;
}

bool shows_as(Bytes octets, std::string_view column) {
    std::string shown;
    for (const std::byte octet : octets) {
        if (octet != std::byte{' '}) {
            const bool is_printable = octet > std::byte{' '} && octet <= std::byte{'~'};
            shown += is_printable ? std::to_integer<char>(octet) : '.';
        }
    }
    const std::string text = comparable_column(column);
    return text == shown || text == '|' + shown + '|' || text == '>' + shown + '<';
}

}  // namespace

bool DumpOffset::is_evident() const {
    // There is no CAT000, so "0a000a  d0 00" stays a block whose header was set apart.
    if (!digits.starts_with("00") || past_blanks(rest).empty()) {
        return false;
    }
    return has_colon || digits.size() == digits_of_od_offset ||
           (first_word_of(rest).size() == 2 && (value == 0 || opens_with_wide_gap(rest)));
}

std::optional<DumpOffset> leading_offset(std::string_view line) {
    constexpr std::size_t fewest_digits = 4;
    constexpr std::size_t most_digits = 16;
    line = past_blanks(line);
    line.remove_prefix(line.starts_with("0x") ? 2 : 0);
    DumpOffset offset{.digits = line.substr(0, std::min(line.size(), most_digits + 1))};
    offset.digits = offset.digits.substr(0, offset.digits.find_first_not_of(dump_digits));
    offset.rest = line.substr(offset.digits.size());
    offset.has_colon = offset.rest.starts_with(':');
    offset.rest.remove_prefix(offset.has_colon ? 1 : 0);
    if (offset.digits.size() < fewest_digits || offset.digits.size() > most_digits ||
        (!offset.rest.empty() && past_blanks(offset.rest).size() == offset.rest.size())) {
        return std::nullopt;
    }
    const bool is_octal = offset.digits.size() == digits_of_od_offset && !offset.has_colon &&
                          offset.digits.find_first_not_of("01234567") == std::string_view::npos;
    std::from_chars(offset.digits.begin(), offset.digits.end(), offset.value, is_octal ? 8 : 16);
    return offset;
}

DumpOctets octets_after(const DumpOffset& offset) {
    constexpr std::size_t longest_line = 1200;  // xxd writes at most 256 octets.
    /// A place at which the text column might begin.
    struct Split {
        std::size_t octets = 0;
        std::string_view column;
    };
    if (offset.rest.size() > longest_line) {
        return {.problem = "it is too long for a line of a dump"};
    }
    if (!offset.has_colon && first_word_of(offset.rest).size() > 2) {
        return {.problem =
                    "the dump is in words, whose octets may be swapped; use hexdump -C or xxd"};
    }
    Buffer octets;
    std::vector<Split> splits;
    std::string_view rest = offset.rest;
    for (std::string_view word; !(word = first_word_of(rest)).empty();) {
        const auto group = from_hex(word);
        if (!group || word.find_first_not_of(dump_digits) != std::string_view::npos) {
            break;
        }
        append(octets, *group);
        rest = past_blanks(rest).substr(word.size());
        splits.push_back({octets.size(), rest});
    }
    const bool is_all_hex = past_blanks(rest).empty();
    for (const Split& split : splits) {
        // Text such as "ab" is hex as well, and then only the gap before it tells.
        if ((!is_all_hex || opens_with_wide_gap(split.column)) &&
            shows_as(Bytes(octets).first(split.octets), split.column)) {
            octets.resize(split.octets);
            return {std::move(octets)};
        }
    }
    if (!is_all_hex) {
        return {.problem = "what follows the octets of the dump is neither hex nor their text"};
    }
    return {std::move(octets)};
}

}  // namespace northmark::io_detail
