#pragma once

#include <algorithm>
#include <random>
#include <vector>

#include "northmark/codec/bytes.hpp"

// Each mutator takes any octets, and makes one change that keeps the format's framing whole, so
// that the change reaches the code behind it.
namespace northmark::fuzzing {

using Random = std::mt19937_64;

/// A datagram: changes blocks, records, items and values, in any edition, and fixes LEN.
[[nodiscard]] Buffer mutate_blocks(Bytes input, Random& random);
/// A little-endian pcap file: moves, repeats, drops and cuts frames, and fixes their lengths.
[[nodiscard]] Buffer mutate_frames(Bytes input, Random& random);
/// Text: moves, repeats, drops and indents lines, and swaps words and numbers.
[[nodiscard]] Buffer mutate_lines(Bytes input, Random& random);

/// One of `range`, which is not empty.
template <typename Range>
auto& any_of(Range& range, Random& random) {
    return range[random() % std::size(range)];
}

/// Drops, repeats or moves one of `parts`, which is not empty.
template <typename Part>
void rearrange(std::vector<Part>& parts, Random& random) {
    const auto place = [&] {
        return parts.begin() + static_cast<std::ptrdiff_t>(random() % parts.size());
    };
    const auto how = random() % 3;
    if (how == 0) {
        parts.erase(place());
    } else if (how == 1) {
        const Part copy = *place();
        parts.insert(place(), copy);
    } else {
        const auto first = place();
        std::iter_swap(first, place());
    }
}

}  // namespace northmark::fuzzing
