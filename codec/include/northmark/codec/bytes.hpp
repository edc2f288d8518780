#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace northmark {

/// Borrowed octets. Every view in the codec is valid only while the octets behind it are.
using Bytes = std::span<const std::byte>;
using Buffer = std::vector<std::byte>;

/// Lower-case digits, with nothing between the octets.
[[nodiscard]] std::string to_hex(Bytes bytes);

/// Takes either case. Empty on an odd count of digits or any other character.
[[nodiscard]] std::optional<Buffer> from_hex(std::string_view digits);

inline void append(Buffer& buffer, Bytes bytes) {
    buffer.insert(buffer.end(), bytes.begin(), bytes.end());
}

}  // namespace northmark
