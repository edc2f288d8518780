#pragma once

#include <vector>

namespace northmark::generate_detail {

/// Metres east and north of the airport's reference point, and above it.
struct Waypoint {
    double x = 0;
    double y = 0;
    double speed = 0;  ///< Metres a second, on passing it.
    double height = 0;
    double wait = 0;  ///< Seconds spent standing there.
};

/// Where a target is and how it moves, in metres and seconds.
struct Motion {
    double x = 0;
    double y = 0;
    double height = 0;
    double east = 0;  ///< With `north`, the unit vector of the heading.
    double north = 1;
    double heading = 0;  ///< Degrees clockwise from north.
    double speed = 0;
    double acceleration = 0;
    double climb = 0;
};

/// A journey through waypoints, with rounded corners and even acceleration between them.
class Route {
public:
    explicit Route(const std::vector<Waypoint>& waypoints);

    [[nodiscard]] double duration() const { return legs_.back().end; }
    /// `time` is in seconds from the start, and never less than in the call before.
    [[nodiscard]] Motion at(double time);

private:
    struct Leg {
        double begin = 0;
        double end = 0;
        Motion initial;
        double slope = 0;
    };

    void add_leg(const Waypoint& from, const Waypoint& to);

    std::vector<Leg> legs_;
    std::size_t current_ = 0;
};

/// Degrees clockwise from north, from 0 to 360.
[[nodiscard]] double bearing_of(double east, double north);

}  // namespace northmark::generate_detail
