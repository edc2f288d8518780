#include "harness/generate/moving/route.hpp"

#include <algorithm>
#include <cmath>

#include "harness/records/units.hpp"

namespace northmark::generate_detail {
namespace {

double ground_distance(const Waypoint& from, const Waypoint& to) {
    return std::hypot(to.x - from.x, to.y - from.y);
}

Waypoint blend(const Waypoint& from, const Waypoint& to, double share) {
    return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share), from.speed,
            std::lerp(from.height, to.height, share)};
}

/// Replaces each corner that is taken on the move with a curve, wider at a higher speed.
std::vector<Waypoint> with_round_corners(const std::vector<Waypoint>& waypoints) {
    constexpr int curve_steps = 4;
    std::vector<Waypoint> rounded{waypoints.front()};
    for (std::size_t index = 1; index + 1 < waypoints.size(); ++index) {
        const Waypoint& corner = waypoints[index];
        if (corner.speed == 0) {
            rounded.push_back(corner);
            continue;
        }
        const double reach = corner.speed * (corner.height > 0 ? 20 : 4);
        const auto toward = [&](const Waypoint& other) {
            return blend(corner, other, std::min(0.45, reach / ground_distance(corner, other)));
        };
        const Waypoint entry = toward(waypoints[index - 1]);
        const Waypoint exit = toward(waypoints[index + 1]);
        for (int step = 0; step <= curve_steps; ++step) {
            const double share = static_cast<double>(step) / curve_steps;
            rounded.push_back(
                blend(blend(entry, corner, share), blend(corner, exit, share), share));
        }
    }
    rounded.push_back(waypoints.back());
    return rounded;
}

}  // namespace

double bearing_of(double east, double north) {
    const double degrees = std::atan2(east, north) / radians_per_degree;
    return degrees < 0 ? degrees + 360 : degrees;
}

Route::Route(const std::vector<Waypoint>& waypoints) {
    const std::vector<Waypoint> points = with_round_corners(waypoints);
    legs_.reserve(points.size() + 4);
    for (std::size_t index = 1; index < points.size(); ++index) {
        add_leg(points[index - 1], points[index]);
    }
}

void Route::add_leg(const Waypoint& from, const Waypoint& to) {
    const double length = ground_distance(from, to);
    if (length == 0) {
        return;
    }
    const double begin = legs_.empty() ? 0 : duration();
    const double seconds = 2 * length / (from.speed + to.speed);
    Motion motion{.x = from.x,
                  .y = from.y,
                  .height = from.height,
                  .east = (to.x - from.x) / length,
                  .north = (to.y - from.y) / length,
                  .heading = bearing_of(to.x - from.x, to.y - from.y),
                  .speed = from.speed,
                  .acceleration = (to.speed - from.speed) / seconds};
    legs_.push_back({begin, begin + seconds, motion, (to.height - from.height) / length});
    if (to.wait > 0) {
        motion.x = to.x;
        motion.y = to.y;
        motion.speed = 0;
        motion.acceleration = 0;
        legs_.push_back({duration(), duration() + to.wait, motion});
    }
}

Motion Route::at(double time) {
    while (current_ + 1 < legs_.size() && legs_[current_].end <= time) {
        ++current_;
    }
    const Leg& leg = legs_[current_];
    const double elapsed = time - leg.begin;
    Motion motion = leg.initial;
    const double distance = (motion.speed + motion.acceleration * elapsed / 2) * elapsed;
    motion.x += motion.east * distance;
    motion.y += motion.north * distance;
    motion.height += leg.slope * distance;
    motion.speed += motion.acceleration * elapsed;
    motion.climb = leg.slope * motion.speed;
    return motion;
}

}  // namespace northmark::generate_detail
