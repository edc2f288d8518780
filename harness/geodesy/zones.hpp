#pragma once

#include <string>
#include <vector>

#include "harness/geodesy/frame.hpp"

namespace northmark {

/// An area by name: one or more polygons, which may have holes.
struct Zone {
    using Ring = std::vector<GeoPoint>;
    struct Polygon {
        std::vector<Ring> rings;  ///< The outline, then the holes.
        GeoPoint lowest;
        GeoPoint highest;
    };

    std::string name;
    std::vector<Polygon> polygons;

    /// Edges are straight in latitude and longitude, as in GeoJSON.
    [[nodiscard]] bool contains(double latitude, double longitude) const;
};

inline constexpr std::size_t most_zones = 31;
inline constexpr std::size_t most_zone_corners = 100'000;

/// The polygons of a GeoJSON text, by the property "name". Those of one name make one zone; other
/// kinds of geometry are passed over. Throws `Error`, which begins with `file`.
[[nodiscard]] std::vector<Zone> parse_zones(std::string_view text, const std::string& file);

}  // namespace northmark
