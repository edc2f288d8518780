#pragma once

#include <string_view>

namespace northmark::detail {

// A pattern is a row of characters and of sets such as [A-Z0-9]. A `*` repeats the one before it
// any number of times, and a `|` starts another row. It must fit the whole text.

[[nodiscard]] bool is_valid_pattern(std::string_view pattern);

/// `pattern` is valid. The time grows with the product of both lengths, and no faster.
[[nodiscard]] bool fits_pattern(std::string_view text, std::string_view pattern);

}  // namespace northmark::detail
