#pragma once

#include "notation/syntax/outline.hpp"

// Items and their parts in the `.ast` notation. `depth` counts the parts around `line`.
namespace northmark::detail {

/// A line with a name and a title, and the layout below it.
[[nodiscard]] Structure read_upstream_field(const OutlineLine& line, std::size_t depth);

/// A layout: a line such as "element 8" or "group", and what is below it.
[[nodiscard]] Structure read_upstream_variation(const OutlineLine& line, std::size_t depth);

}  // namespace northmark::detail
