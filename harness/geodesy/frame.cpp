#include "harness/geodesy/frame.hpp"

#include <algorithm>
#include <vector>

#include <GeographicLib/LocalCartesian.hpp>

#include "harness/records/units.hpp"

namespace northmark {

namespace {

/// Good enough for how far the ground falls away, which changes a position only in second order.
constexpr double earth_radius = 6'371'000;

}  // namespace

std::optional<GeoPoint> parse_geo_point(std::string_view text) {
    std::vector<double> numbers;
    for (std::size_t begin = 0; begin <= text.size();) {
        const std::size_t end = std::min(text.find(',', begin), text.size());
        const auto number =
            parse_measure(text.substr(begin, end - begin), numbers.size() < 2 ? "°" : "m");
        if (!number) {
            return std::nullopt;
        }
        numbers.push_back(*number);
        begin = end + 1;
    }
    if (numbers.size() < 2 || numbers.size() > 3) {
        return std::nullopt;
    }
    const GeoPoint point{numbers[0], numbers[1], numbers.size() == 3 ? numbers[2] : 0};
    return is_on_earth(point) ? std::optional(point) : std::nullopt;
}

LocalFrame::LocalFrame(const GeoPoint& origin)
    : origin_(origin),
      frame_(std::make_shared<GeographicLib::LocalCartesian>(origin.latitude, origin.longitude,
                                                             origin.height)) {}

EastNorth LocalFrame::local_of(const GeoPoint& point) const {
    EastNorth local;
    double up = 0;
    frame_->Forward(point.latitude, point.longitude, origin_.height, local.east, local.north, up);
    return local;
}

GeoPoint LocalFrame::point_at(EastNorth local) const {
    const double squared = local.east * local.east + local.north * local.north;
    GeoPoint point;
    frame_->Reverse(local.east, local.north,
                    std::sqrt(std::max(earth_radius * earth_radius - squared, 0.0)) - earth_radius,
                    point.latitude, point.longitude, point.height);
    point.height = origin_.height;
    return point;
}

PolarPosition LocalFrame::polar_of(const GeoPoint& point) const {
    EastNorth local;
    double up = 0;
    frame_->Forward(point.latitude, point.longitude, point.height, local.east, local.north, up);
    const double azimuth = std::atan2(local.east, local.north) / radians_per_degree;
    return {std::hypot(local.length(), up), azimuth < 0 ? azimuth + 360 : azimuth};
}

GeoPoint LocalFrame::point_at(PolarPosition polar, std::optional<double> height) const {
    double sine = 0;  // Of the elevation.
    if (height && polar.range > 0) {
        const double site = earth_radius + origin_.height;
        const double target = earth_radius + *height;
        sine = std::clamp(
            (target * target - site * site - polar.range * polar.range) / (2 * polar.range * site),
            -1.0, 1.0);
    }
    const double level = polar.range * std::sqrt(1 - sine * sine);
    const double azimuth = polar.azimuth * radians_per_degree;
    GeoPoint point;
    frame_->Reverse(level * std::sin(azimuth), level * std::cos(azimuth), polar.range * sine,
                    point.latitude, point.longitude, point.height);
    return point;
}

}  // namespace northmark
