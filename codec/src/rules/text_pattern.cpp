#include "rules/text_pattern.hpp"

#include <array>
#include <cstdint>

#include "northmark/codec/bits.hpp"

namespace northmark::detail {

namespace {

constexpr std::size_t most_atoms = 32;

struct Atom {
    std::string_view set;  ///< Characters, and ranges such as A-Z.
    bool repeats = false;

    [[nodiscard]] bool takes(char character) const {
        for (std::size_t at = 0; at < set.size(); ++at) {
            const char first = set[at];
            at += at + 2 < set.size() && set[at + 1] == '-' ? 2 : 0;
            if (character >= first && character <= set[at]) {
                return true;
            }
        }
        return false;
    }
};

struct PatternRow {
    std::array<Atom, most_atoms> atoms;
    std::size_t size = 0;
    bool is_valid = true;
};

/// Takes the first row from `pattern`, and the `|` after it.
PatternRow take_row(std::string_view& pattern) {
    PatternRow row;
    while (!pattern.empty() && !pattern.starts_with('|')) {
        const bool is_set = pattern.starts_with('[');
        const std::size_t end = is_set ? pattern.find(']') : 0;
        if (end == std::string_view::npos || pattern.starts_with('*') || row.size == most_atoms) {
            pattern = {};
            return {.is_valid = false};
        }
        Atom& atom = row.atoms.at(row.size++);
        atom.set = is_set ? pattern.substr(1, end - 1) : pattern.substr(0, 1);
        atom.repeats = pattern.substr(end + 1).starts_with('*');
        pattern.remove_prefix(end + (atom.repeats ? 2 : 1));
    }
    pattern.remove_prefix(pattern.empty() ? 0 : 1);
    return row;
}

/// Bit n of a state says that the first n atoms can have taken the text so far.
bool fits_row(std::string_view text, const PatternRow& row) {
    std::uint64_t state = 1;
    for (std::size_t at = 0;; ++at) {
        std::uint64_t next = 0;
        for (std::size_t index = 0; index < row.size; ++index) {
            const Atom& atom = row.atoms.at(index);
            if ((state & bit_at(index)) != 0) {
                state |= atom.repeats ? bit_at(index + 1) : 0;
                next |= at < text.size() && atom.takes(text[at])
                            ? bit_at(index + (atom.repeats ? 0 : 1))
                            : 0;
            }
        }
        if (at == text.size()) {
            return (state & bit_at(row.size)) != 0;
        }
        state = next;
    }
}

}  // namespace

bool is_valid_pattern(std::string_view pattern) {
    bool is_valid = !pattern.empty();
    while (!pattern.empty()) {
        is_valid = take_row(pattern).is_valid && is_valid;
    }
    return is_valid;
}

bool fits_pattern(std::string_view text, std::string_view pattern) {
    while (!pattern.empty()) {
        if (fits_row(text, take_row(pattern))) {
            return true;
        }
    }
    return false;
}

}  // namespace northmark::detail
