#pragma once

#include <cmath>
#include <numbers>

#include "northmark/codec/field.hpp"

namespace northmark {

inline constexpr double metres_per_nautical_mile = 1852;
inline constexpr double metres_per_foot = 0.3048;
/// Of latitude, on a sphere of the Earth's mean radius.
inline constexpr double metres_per_degree = 111'195;
inline constexpr double radians_per_degree = std::numbers::pi / 180;
inline constexpr double seconds_per_day = 86'400;

/// The shortest way from one time of day to another, which may lead over midnight.
[[nodiscard]] inline double step_in_day(double from, double to) {
    const double step = to - from;
    return std::abs(step) < seconds_per_day / 2 ? step : std::remainder(step, seconds_per_day);
}

/// What turns the field's unit into metres or metres a second. 1 for any other unit.
[[nodiscard]] double metric_factor(const Field& field);

}  // namespace northmark
