#include "harness/geodesy/zones.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "harness/support/error.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

namespace {

using nlohmann::json;

const json& member_or_null(const json& object, const char* key) {
    static const json absent;
    return object.is_object() && object.contains(key) ? object[key] : absent;
}

Zone::Ring ring_from(const json& corners) {
    Zone::Ring ring;
    for (const json& corner : corners) {
        if (!corner.is_array() || corner.size() < 2 || !corner[0].is_number() ||
            !corner[1].is_number() ||
            !is_on_earth(
                ring.emplace_back(GeoPoint{corner[1].get<double>(), corner[0].get<double>()}))) {
            throw Error("a corner must be [longitude, latitude] in degrees");
        }
    }
    if (ring.size() < 3) {
        throw Error("a ring needs three corners or more");
    }
    return ring;
}

Zone::Polygon polygon_from(const json& rings) {
    if (!rings.is_array() || rings.empty()) {
        throw Error("a polygon must be a list of rings");
    }
    Zone::Polygon polygon;
    std::ranges::transform(rings, std::back_inserter(polygon.rings), ring_from);
    const auto [south, north] = std::ranges::minmax(polygon.rings.front(), {}, &GeoPoint::latitude);
    const auto [west, east] = std::ranges::minmax(polygon.rings.front(), {}, &GeoPoint::longitude);
    polygon.lowest = {south.latitude, west.longitude};
    polygon.highest = {north.latitude, east.longitude};
    return polygon;
}

void add_feature(const json& feature, std::vector<Zone>& zones) {
    const json& geometry = member_or_null(feature, "geometry");
    const json& type = member_or_null(geometry, "type");
    if (type != "Polygon" && type != "MultiPolygon") {
        return;
    }
    const json& properties = member_or_null(feature, "properties");
    // Tools that convert from KML write it with a capital.
    const json& name =
        member_or_null(properties, member_or_null(properties, "name").is_null() ? "Name" : "name");
    if (!name.is_string() || name.get_ref<const std::string&>().empty() || name == "all") {
        throw Error(R"(it needs the property "name", which may not be "all")");
    }
    auto zone = std::ranges::find(zones, name.get<std::string>(), &Zone::name);
    if (zone == zones.end()) {
        zone = zones.insert(zones.end(), {name.get<std::string>()});
    }
    const json& coordinates = member_or_null(geometry, "coordinates");
    if (type == "Polygon" || coordinates.empty()) {
        zone->polygons.push_back(polygon_from(coordinates));
    } else {
        std::ranges::transform(coordinates, std::back_inserter(zone->polygons), polygon_from);
    }
    if (zones.size() > most_zones) {
        throw Error(fmt::format("there may be {} names at most", most_zones));
    }
}

json parse_geojson(std::string_view text) {
    constexpr int deepest = 32;
    try {
        return json::parse(text, [](int depth, json::parse_event_t /*event*/, json& /*value*/) {
            if (depth > deepest) {
                throw Error("it is nested too deeply");
            }
            return true;
        });
    } catch (const json::exception& error) {
        const std::string_view cause = error.what();
        throw Error("it is not JSON: " + terminal_safe(cause.substr(cause.find(' ') + 1, 200)));
    }
}

}  // namespace

bool Zone::contains(double latitude, double longitude) const {
    return std::ranges::any_of(polygons, [&](const Polygon& polygon) {
        if (latitude < polygon.lowest.latitude || latitude > polygon.highest.latitude ||
            longitude < polygon.lowest.longitude || longitude > polygon.highest.longitude) {
            return false;
        }
        bool is_inside = false;
        for (const Ring& ring : polygon.rings) {
            const GeoPoint* from = &ring.back();
            for (const GeoPoint& to : ring) {
                if ((from->latitude > latitude) != (to.latitude > latitude)) {
                    const double share =
                        (latitude - from->latitude) / (to.latitude - from->latitude);
                    is_inside ^=
                        longitude < from->longitude + share * (to.longitude - from->longitude);
                }
                from = &to;
            }
        }
        return is_inside;
    });
}

std::vector<Zone> parse_zones(std::string_view text, const std::string& file) {
    std::vector<Zone> zones;
    std::string place = terminal_safe(file);
    try {
        const json root = parse_geojson(text);
        const json& listed = member_or_null(root, "features");
        std::size_t number = 0;
        for (const json& feature : listed.is_array() ? listed : json::array({root})) {
            place = fmt::format("{}, feature {}", terminal_safe(file), ++number);
            add_feature(feature, zones);
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", place, error.what()));
    }
    std::size_t corners = 0;
    for (const Zone& zone : zones) {
        for (const Zone::Polygon& polygon : zone.polygons) {
            for (const Zone::Ring& ring : polygon.rings) {
                corners += ring.size();
            }
        }
    }
    if (zones.empty() || corners > most_zone_corners) {
        throw Error(fmt::format("{} must have features that are polygons, with {} corners at most",
                                terminal_safe(file), most_zone_corners));
    }
    return zones;
}

}  // namespace northmark
