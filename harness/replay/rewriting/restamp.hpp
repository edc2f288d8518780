#pragma once

#include <optional>
#include <span>

#include "harness/support/time.hpp"
#include "northmark/codec/record.hpp"

namespace northmark {

/// How long before `captured` the record's time of day lies, within half a day either way. Empty
/// when the record has no valid time.
[[nodiscard]] std::optional<Duration> recorded_latency(const Record& record, CaptureTime captured);

/// Moves every time of day in `record` by `shift`, rounded down to whole counts, and writes the
/// result into `block`, a copy of the record's block. A field that wraps within the day is taken
/// to mean the time nearest to `captured`. A value past the day's end stays as it is.
/// Returns whether the record had a time to move.
bool shift_times_of_day(const Record& record, CaptureTime captured, Duration shift,
                        std::span<std::byte> block);

}  // namespace northmark
