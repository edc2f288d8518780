#pragma once

#include <span>
#include <string>
#include <string_view>

namespace northmark {

/// "; did you mean 'x'?" for the candidate nearest to a mistyped `word`, or "" when none is near.
[[nodiscard]] std::string did_you_mean(std::string_view word,
                                       std::span<const std::string> candidates);

}  // namespace northmark
