#pragma once

#include <optional>
#include <string_view>

#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// The exact value of text such as "-180/2^31" or "0.25*2^f". Empty when it is malformed, divides
/// by zero, or overflows.
[[nodiscard]] std::optional<Rational> evaluate_product(std::string_view text,
                                                       const Constants& constants);

}  // namespace northmark::detail
