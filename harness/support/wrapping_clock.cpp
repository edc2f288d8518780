#include "harness/support/wrapping_clock.hpp"

#include <algorithm>

namespace northmark {

Duration::rep nearest_turn(Duration shown, Duration period, CaptureTime near) {
    const Duration now = time_of_day(near);
    const auto distance = [&](Duration::rep turn) {
        const Duration apart = std::chrono::abs(turn * period + shown - now);
        return std::min(apart, whole_day - apart);
    };
    // The day is no whole number of periods, so the turn before midnight is short.
    const Duration::rep last =
        std::max<Duration::rep>((whole_day - Duration{1} - shown) / period, 0);
    const Duration::rep today =
        std::clamp<Duration::rep>((now - shown + period / 2) / period, 0, last);
    return std::ranges::min({today, Duration::rep{0}, last}, {}, distance);
}

}  // namespace northmark
