#pragma once

#include "harness/generate/detail/random_numbers.hpp"
#include "harness/generate/moving/route.hpp"
#include "harness/generate/traffic.hpp"

// An imaginary airport: two parallel runways with an apron between them, and a third across.
namespace northmark::generate_detail {

/// In the North Sea, so that it is taken for no real one.
inline constexpr double airport_latitude = TrafficOptions::default_origin.latitude;
inline constexpr double airport_longitude = TrafficOptions::default_origin.longitude;
/// How far surface sensors see, in metres.
inline constexpr double surface_reach = 4500;

/// Lands, taxis to a stand, waits, taxis out, lines up and takes off. It begins and ends within
/// `surface_reach` unless it `goes_far`.
[[nodiscard]] Route turnaround(RandomNumbers& random, bool goes_far);
/// Along the apron's service road, or round the perimeter.
[[nodiscard]] Route vehicle_round(RandomNumbers& random);
/// Along one of a few airways.
[[nodiscard]] Route overflight(RandomNumbers& random);

inline constexpr std::size_t encounter_targets = 6;
/// Two that cross, two that pass closely, and two that stop in line, or in the sky slow down.
[[nodiscard]] Route encounter(std::size_t place, bool is_in_sky);

}  // namespace northmark::generate_detail
