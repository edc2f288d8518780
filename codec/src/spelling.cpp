#include "northmark/codec/spelling.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

namespace northmark {
namespace {

bool same_letter(char left, char right) {
    return std::tolower(static_cast<unsigned char>(left)) ==
           std::tolower(static_cast<unsigned char>(right));
}

/// Levenshtein distance, whatever the case.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t column = 1; column < row.size(); ++column) {
            const std::size_t replaced = diagonal + (same_letter(letter, to[column - 1]) ? 0 : 1);
            const std::size_t cheapest = std::min({replaced, row[column] + 1, row[column - 1] + 1});
            diagonal = std::exchange(row[column], cheapest);
        }
    }
    return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view word, std::span<const std::string> candidates) {
    constexpr std::size_t longest_word = 200;
    if (word.size() > longest_word) {
        return "";
    }
    const std::string* nearest = nullptr;
    std::size_t shortest = std::max<std::size_t>(2, word.size() / 3) + 1;
    for (const std::string& candidate : candidates) {
        if (std::max(word.size(), candidate.size()) - std::min(word.size(), candidate.size()) >=
            shortest) {
            continue;
        }
        const std::size_t distance = edit_distance(word, candidate);
        if (distance < shortest) {
            shortest = distance;
            nearest = &candidate;
        }
    }
    return nearest == nullptr ? "" : "; did you mean '" + *nearest + "'?";
}

}  // namespace northmark
