#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace northmark {

/// What "k", "M" and "G" stand for without a "B" or an "iB".
enum class LetterUnits : std::uint8_t { decimal, binary };

/// A number of octets above 0: "500", "64M", "1.5 MB", "64MiB". kB is 1,000 and KiB is 1,024.
[[nodiscard]] std::optional<std::uint64_t> parse_size(std::string_view text,
                                                      LetterUnits letters = LetterUnits::decimal);

}  // namespace northmark
