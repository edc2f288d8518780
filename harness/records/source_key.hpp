#pragma once

#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// A number under 2^26 for a category and a source, which orders by both.
[[nodiscard]] constexpr std::uint32_t source_key(std::optional<Category> category,
                                                 std::optional<Source> source) {
    return (category ? 1U << 25 | number_of(*category) << 17 : 0) |
           (source ? 1U << 16 | unsigned{source->sac} << 8 | source->sic : 0);
}

}  // namespace northmark
