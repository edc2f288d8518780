#pragma once

#include <array>

#include "northmark/codec/value.hpp"

namespace northmark::detail {

/// Clears the text that nearly every target report has. `bits` has the element at its top.
[[nodiscard]] inline bool is_legal_callsign(const Field& element, std::uint64_t bits) {
    static constexpr auto is_legal_pair = [] {
        std::array<bool, 4096> pairs{};
        for (unsigned pair = 0; pair < pairs.size(); ++pair) {
            pairs[pair] = is_legal_character(Content::icao, pair / 64) &&
                          is_legal_character(Content::icao, pair % 64);
        }
        return pairs;
    }();
    return element.content == Content::icao && element.bits == 48 && is_legal_pair[bits >> 52] &&
           is_legal_pair[bits >> 40 & 0xFFF] && is_legal_pair[bits >> 28 & 0xFFF] &&
           is_legal_pair[bits >> 16 & 0xFFF];
}

}  // namespace northmark::detail
