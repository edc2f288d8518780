#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <string_view>

namespace GeographicLib {  // NOLINT(readability-identifier-naming)
class LocalCartesian;
}

namespace northmark {

/// In WGS-84: degrees, and metres above the ellipsoid.
struct GeoPoint {
    double latitude = 0;
    double longitude = 0;
    double height = 0;

    friend bool operator==(const GeoPoint&, const GeoPoint&) = default;
};

[[nodiscard]] inline bool is_on_earth(const GeoPoint& point) {
    return std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 360 &&
           std::abs(point.height) < 1e6;
}

/// Reads "41.297,2.078", perhaps with a height after another comma.
[[nodiscard]] std::optional<GeoPoint> parse_geo_point(std::string_view text);

/// Metres, or metres a second, to the east and to the north.
struct EastNorth {
    double east = 0;
    double north = 0;

    [[nodiscard]] double length() const { return std::sqrt(east * east + north * north); }
    friend EastNorth operator+(EastNorth a, EastNorth b) {
        return {a.east + b.east, a.north + b.north};
    }
    friend EastNorth operator-(EastNorth a, EastNorth b) {
        return {a.east - b.east, a.north - b.north};
    }
    friend EastNorth operator*(EastNorth a, double factor) {
        return {a.east * factor, a.north * factor};
    }
};

/// As a radar measures it: the slant range in metres, and degrees clockwise from north.
struct PolarPosition {
    double range = 0;
    double azimuth = 0;
};

/// The plane that touches the ellipsoid at an origin. Copies share their state.
class LocalFrame {
public:
    explicit LocalFrame(const GeoPoint& origin);

    [[nodiscard]] const GeoPoint& origin() const { return origin_; }

    /// These two are for the ground below a target, taken at the origin's height.
    [[nodiscard]] EastNorth local_of(const GeoPoint& point) const;
    [[nodiscard]] GeoPoint point_at(EastNorth local) const;

    [[nodiscard]] PolarPosition polar_of(const GeoPoint& point) const;
    /// Without a height, the target is taken to be level with the origin's plane.
    [[nodiscard]] GeoPoint point_at(PolarPosition polar, std::optional<double> height) const;

private:
    GeoPoint origin_;
    std::shared_ptr<const GeographicLib::LocalCartesian> frame_;
};

}  // namespace northmark
