#pragma once

#include <chrono>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>

namespace northmark {

using Duration = std::chrono::nanoseconds;
using Seconds = std::chrono::duration<double>;

/// When a packet was captured, in UTC. A container that knows only the time of day puts its first
/// packet on 1970-01-01.
using CaptureTime = std::chrono::sys_time<Duration>;

inline constexpr Duration whole_day = std::chrono::days{1};
inline constexpr double seconds_per_day = Seconds{whole_day}.count();

/// Reads a number and a unit (ns, us, ms, s, min, h), as in "1.5s" or "50 ms". "0" needs no unit.
[[nodiscard]] std::optional<Duration> parse_duration(std::string_view text);

/// Three significant digits or so, in the unit that suits: "58 us", "1.5 s".
[[nodiscard]] std::string format_duration(Duration duration);

/// Reads ISO 8601, "2020-09-13T12:26:40.25Z". A space may stand for the T; no zone means UTC.
[[nodiscard]] std::optional<CaptureTime> parse_time(std::string_view text);

/// ISO 8601 in UTC, without trailing zeros in the fraction.
[[nodiscard]] std::string format_time(CaptureTime time);

/// The time since the last midnight, UTC.
[[nodiscard]] inline Duration time_of_day(CaptureTime time) {
    return time - std::chrono::floor<std::chrono::days>(time);
}

[[nodiscard]] inline double seconds_of_day(CaptureTime time) {
    return Seconds(time_of_day(time)).count();
}

/// `time` moved by whole days to within half a day of `near`.
[[nodiscard]] inline CaptureTime on_nearest_day(CaptureTime time, CaptureTime near) {
    return time + std::chrono::round<std::chrono::days>(near - time);
}

/// The shortest way from one time of day to another, in seconds. It may lead over midnight.
[[nodiscard]] inline double step_in_day(double from, double to) {
    const double step = to - from;
    return std::abs(step) < seconds_per_day / 2 ? step : std::remainder(step, seconds_per_day);
}

}  // namespace northmark
