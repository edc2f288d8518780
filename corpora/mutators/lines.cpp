#include <array>
#include <cctype>
#include <string>

#include "corpora/mutators/mutators.hpp"
#include "corpora/targets/invariants.hpp"

namespace northmark::fuzzing {
namespace {

using Pieces = std::vector<std::string>;

/// Around the widths of integers and of a double's mantissa, and past every range.
constexpr std::array edge_numbers{"0",
                                  "1",
                                  "-1",
                                  "2",
                                  "7",
                                  "8",
                                  "9",
                                  "32",
                                  "33",
                                  "62",
                                  "63",
                                  "64",
                                  "65",
                                  "255",
                                  "256",
                                  "65535",
                                  "65536",
                                  "2147483648",
                                  "4294967296",
                                  "9007199254740993",
                                  "9223372036854775807",
                                  "-9223372036854775808",
                                  "18446744073709551615",
                                  "0.5",
                                  "0.000000001",
                                  "1e308",
                                  "1e-320"};

bool is_digit(char character) {
    return std::isdigit(static_cast<unsigned char>(character)) != 0;
}

bool is_in_word(char character) {
    return std::isalnum(static_cast<unsigned char>(character)) != 0 || character == '_';
}

/// Cuts `text` between each two characters that `is_border` holds for.
template <typename IsBorder>
Pieces cut(std::string_view text, IsBorder is_border) {
    Pieces pieces(1);
    for (const char character : text) {
        if (!pieces.back().empty() && is_border(pieces.back().back(), character)) {
            pieces.emplace_back();
        }
        pieces.back() += character;
    }
    return pieces;
}

Pieces with_a_line_changed(std::string_view text, Random& random) {
    Pieces lines = cut(text, [](char before, char /*after*/) { return before == '\n'; });
    if (random() % 4 != 0) {
        rearrange(lines, random);
    } else if (std::string& line = any_of(lines, random); line.starts_with("  ")) {
        line.erase(0, 2);
    } else {
        line.insert(0, "  ");
    }
    return lines;
}

Pieces with_a_word_changed(std::string_view text, Random& random) {
    Pieces pieces =
        cut(text, [](char before, char after) { return is_in_word(before) != is_in_word(after); });
    std::vector<std::string*> words;
    for (std::string& piece : pieces) {
        if (!piece.empty() && is_in_word(piece.front())) {
            words.push_back(&piece);
        }
    }
    if (words.empty()) {
        return pieces;
    }
    std::string& word = *any_of(words, random);
    const auto digits = std::ranges::find_if(word, is_digit);
    if (digits != word.end() && random() % 4 != 0) {
        word.replace(digits, std::find_if_not(digits, word.end(), is_digit),
                     any_of(edge_numbers, random));
    } else {
        word = *any_of(words, random);
    }
    return pieces;
}

}  // namespace

Buffer mutate_lines(Bytes input, Random& random) {
    const auto change = random() % 3 == 0 ? with_a_line_changed : with_a_word_changed;
    Buffer mutated;
    for (const std::string& piece : change(as_text(input), random)) {
        append(mutated, std::as_bytes(std::span(piece)));
    }
    return mutated;
}

}  // namespace northmark::fuzzing
