#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace northmark {

/// "52,659"
[[nodiscard]] std::string with_commas(std::uint64_t number);

/// "1 error", "1,200 errors". The noun must take a plain s.
[[nodiscard]] std::string counted(std::uint64_t number, std::string_view noun);

/// "66.6%". Rounds down, so that only all of something is 100%.
[[nodiscard]] std::string percentage(double percent);

}  // namespace northmark
