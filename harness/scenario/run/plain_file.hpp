#pragma once

#include "harness/scenario/model/stream.hpp"

namespace northmark::scenarios {

/// Each line, with a line feed, or each piece is a packet. Throws `Error`, here or from `next`.
[[nodiscard]] std::unique_ptr<PacketSource> open_plain_file(const PlainFile& file);

/// Takes the seconds and the blank from the start of a timed line. Empty if it has none.
[[nodiscard]] std::optional<Duration> take_line_time(std::string_view& line);

}  // namespace northmark::scenarios
