#pragma once

#include "harness/support/time.hpp"

namespace northmark {

/// For a clock that starts anew every `period`, and at midnight, as I001/141 does every 512 s: the
/// turn of the day, from 0, in which it shows `shown` nearest to `near`.
[[nodiscard]] Duration::rep nearest_turn(Duration shown, Duration period, CaptureTime near);

}  // namespace northmark
