#pragma once

#include <cmath>
#include <numbers>

#include "harness/support/time.hpp"
#include "northmark/codec/field.hpp"

namespace northmark {

inline constexpr double metres_per_nautical_mile = 1852;
inline constexpr double metres_per_foot = 0.3048;
/// Of latitude, on a sphere of the Earth's mean radius.
inline constexpr double metres_per_degree = 111'195;
inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// What turns a number in the unit `from` into one in `to`. Empty unless both measure the same.
[[nodiscard]] std::optional<double> unit_factor(std::string_view from, std::string_view to);

/// The units that `unit` can be converted to, itself included. Empty for one that is not known.
[[nodiscard]] std::vector<std::string_view> units_like(std::string_view unit);

/// What turns the field's unit into metres or metres a second. 1 for any other unit.
[[nodiscard]] double metric_factor(const Field& field);

/// Reads "12m" or "0.5 NM" as a finite number of `unit`. A bare number is in that unit already.
[[nodiscard]] std::optional<double> parse_measure(std::string_view text, std::string_view unit);

}  // namespace northmark
