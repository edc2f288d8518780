#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "harness/io/hex/time_stamp_text.hpp"
#include "northmark/codec/bytes.hpp"

namespace northmark::io_detail {

/// A line of a text container. One that is blank or only a comment has no datagram and no problem.
struct TextLine {
    std::optional<TimeStamp> stamp;
    Buffer datagram;
    std::string problem;  ///< Why it cannot be read, if so.
};

/// With a plain blank for each no-break or other wide space.
[[nodiscard]] std::string with_plain_blanks(std::string_view line);

[[nodiscard]] TextLine parse_hex_line(std::string_view line);

/// ast-tool's format: ISO 8601 time, hex, channel or "-", monotonic nanoseconds.
[[nodiscard]] TextLine parse_simple_line(std::string_view line);

}  // namespace northmark::io_detail
