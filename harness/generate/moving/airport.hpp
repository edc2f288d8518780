#pragma once

#include "harness/generate/detail/random_numbers.hpp"
#include "harness/generate/moving/route.hpp"

// An imaginary airport: two parallel runways with an apron between them, and a third across.
namespace northmark::detail {

/// In the North Sea, so that it is taken for no real one.
inline constexpr double airport_latitude = 55;
inline constexpr double airport_longitude = 3;
/// How far surface sensors see, in metres.
inline constexpr double surface_reach = 4500;

/// Lands, taxis to a stand, waits, taxis out, lines up and takes off. It begins and ends within
/// `surface_reach` unless it `goes_far`.
[[nodiscard]] Route turnaround(Dice& dice, bool goes_far);
/// Along the apron's service road, or round the perimeter.
[[nodiscard]] Route vehicle_round(Dice& dice);
/// Along one of a few airways.
[[nodiscard]] Route overflight(Dice& dice);

}  // namespace northmark::detail
