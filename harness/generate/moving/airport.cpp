#include "harness/generate/moving/airport.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "harness/records/units.hpp"

// The layout is drawn with x along the parallel runways, and then turned to their true heading.
namespace northmark::generate_detail {
namespace {

using Waypoints = std::vector<Waypoint>;

constexpr double runway_heading = 70;
constexpr double landing_runway = 620;
constexpr double north_taxiway = 400;
constexpr double south_taxiway = -330;
constexpr double departure_runway = -540;
constexpr double apron_end = 640;
constexpr double apron_lane = 170;
constexpr double taxi_speed = 12;
constexpr double turn_speed = 7;
constexpr double terminal_reach = 70'000;

Route laid_out(Waypoints waypoints) {
    const double sine = std::sin(runway_heading * radians_per_degree);
    const double cosine = std::cos(runway_heading * radians_per_degree);
    for (Waypoint& point : waypoints) {
        const double along = point.x;
        point.x = along * sine - point.y * cosine;
        point.y = along * cosine + point.y * sine;
    }
    return Route(waypoints);
}

void extend(Waypoints& route, const Waypoints& more) {
    route.insert(route.end(), more.begin(), more.end());
}

Waypoint far_point(double angle, double speed, double height) {
    return {terminal_reach * std::cos(angle * radians_per_degree),
            terminal_reach * std::sin(angle * radians_per_degree), speed, height};
}

/// Ends on the north taxiway, at the apron's east end.
Waypoints arrival(RandomNumbers& random, bool goes_far) {
    Waypoints route;
    if (goes_far) {
        const double angle =
            random.pick(std::array{110.0, 160.0, 205.0, 255.0}) + random.between(-2, 2);
        route = {far_point(angle, 170, 4500), {-16'000, landing_runway, 95, 760}};
    }
    const double exit = random.pick(std::array{-100.0, 450.0, 1050.0});
    extend(route, {{-3300, landing_runway, 72, 95},
                   {-1500, landing_runway, 68},
                   {exit, landing_runway, 20},
                   {exit + 330, north_taxiway, taxi_speed},
                   {apron_end, north_taxiway, turn_speed}});
    return route;
}

/// Ends on the south taxiway, at the apron's west end.
Waypoints apron_visit(RandomNumbers& random) {
    const double lane = random.one_in(2) ? apron_lane : -apron_lane;
    const double stand = -490 + 70 * static_cast<double>(random.below(15));
    return {{apron_end, lane, turn_speed},
            {stand, lane, 5},
            {stand, lane * 0.35, 0, 0, random.between(20, 60)},
            {stand, lane, 3},
            {-apron_end, lane, turn_speed},
            {-apron_end, south_taxiway, taxi_speed}};
}

Waypoints departure(RandomNumbers& random, bool goes_far) {
    const double hold = random.between(5, 25);
    if (random.one_in(4)) {
        Waypoints route{{1700, south_taxiway, taxi_speed},
                        {1780, -760, 0, 0, hold},
                        {1900, -880, 4},
                        {1930, -800, 0, 0, 5},
                        {2500, 780, 72},
                        {2930, 1970, 82, 150}};
        if (goes_far) {
            extend(route, {{4800, 7150, 110, 800}, far_point(random.between(60, 66), 200, 6500)});
        }
        return route;
    }
    const double entry = random.one_in(3) ? -1150 : -1600;
    Waypoints route{{entry, south_taxiway, taxi_speed},
                    {entry, departure_runway + 90, 0, 0, hold},
                    {entry, departure_runway, 4},
                    {entry + 60, departure_runway, 0, 0, 5},
                    {entry + random.between(1700, 2300), departure_runway, 78},
                    {2600, departure_runway, 88, 200}};
    if (goes_far) {
        const double angle = random.pick(std::array{-70.0, -25.0, 20.0}) + random.between(-2, 2);
        extend(route, {{9000, departure_runway, 115, 950}, far_point(angle, 210, 7000)});
    }
    return route;
}

}  // namespace

Route turnaround(RandomNumbers& random, bool goes_far) {
    Waypoints route = arrival(random, goes_far);
    extend(route, apron_visit(random));
    extend(route, departure(random, goes_far));
    return laid_out(std::move(route));
}

Route vehicle_round(RandomNumbers& random) {
    const double speed = random.between(8, 13);
    if (random.one_in(3)) {
        return laid_out({{-820, 0, speed},
                         {-1950, 0, speed},
                         {-1950, 850, speed},
                         {random.between(-1000, 1500), 850, 0, 0, 20}});
    }
    const double side = random.one_in(2) ? 30 : -30;
    const double stand = random.between(-450, 450);
    return laid_out({{-820, 0, speed},
                     {-560, side, speed},
                     {stand, side, 0, 0, random.between(10, 40)},
                     {560, side, speed},
                     {560, -side, 5},
                     {-560, -side, speed},
                     {-820, 0, 0, 0, 10}});
}

Route overflight(RandomNumbers& random) {
    constexpr double half_length = 180'000;
    const auto [angle, aside] = random.pick(std::array<std::array<double, 2>, 5>{
        {{15, 24'000}, {65, -52'000}, {100, 15'000}, {140, 80'000}, {170, -36'000}}});
    const double sine = std::sin(angle * radians_per_degree);
    const double cosine = std::cos(angle * radians_per_degree);
    const double offset = aside + random.between(-900, 900);
    const double speed = random.between(205, 255);
    const double height = (28 + static_cast<double>(random.below(13))) * 1000 * metres_per_foot;
    Waypoints ends;
    for (const double along : {-half_length, half_length}) {
        ends.push_back(
            {along * cosine - offset * sine, along * sine + offset * cosine, speed, height});
    }
    if (random.one_in(2)) {
        std::ranges::reverse(ends);
    }
    return Route(ends);
}

Route encounter(std::size_t place, bool is_in_sky) {
    // Each takes a minute, so that the two of a pair stay in step.
    constexpr std::array<std::array<Waypoint, 2>, encounter_targets> routes{{
        {{{-300, 2500, 10}, {300, 2500, 10}}},
        {{{0, 2180, 10}, {0, 2780, 10}}},
        {{{700, 2500, 10}, {1300, 2500, 10}}},
        {{{1300, 2515, 10}, {700, 2515, 10}}},
        {{{-1200, 2500, 10}, {-1000, 2500, 0, 0, 20}}},
        {{{-1225, 2500, 10}, {-1025, 2500, 0, 0, 20}}},
    }};
    std::vector<Waypoint> route(routes.at(place).begin(), routes.at(place).end());
    for (Waypoint& point : route) {
        if (is_in_sky) {
            constexpr double larger = 20;
            point = {point.x * larger, point.y * larger,
                     point.wait > 0 ? 100 : point.speed * larger, 3000};
        }
    }
    return Route(route);
}

}  // namespace northmark::generate_detail
