#include "harness/records/units.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace northmark {
namespace {

struct KnownUnit {
    std::string_view name;
    std::string_view base;
    double in_base;
};

constexpr std::array<KnownUnit, 20> known_units{{
    {"m", "m", 1},
    {"km", "m", 1000},
    {"NM", "m", metres_per_nautical_mile},
    {"ft", "m", metres_per_foot},
    {"FL", "m", 100 * metres_per_foot},
    {"m/s", "m/s", 1},
    {"NM/s", "m/s", metres_per_nautical_mile},
    {"kt", "m/s", metres_per_nautical_mile / 3600},
    {"km/h", "m/s", 1000.0 / 3600},
    {"ft/min", "m/s", metres_per_foot / 60},
    {"s", "s", 1},
    {"min", "s", 60},
    {"ms", "s", 1e-3},
    {"us", "s", 1e-6},
    {"ns", "s", 1e-9},
    {"°", "°", 1},
    {"deg", "°", 1},
    {"rad", "°", 1 / radians_per_degree},
    {"hPa", "hPa", 1},
    {"mb", "hPa", 1},
}};

const KnownUnit* unit_named(std::string_view name) {
    const auto* found = std::ranges::find(known_units, name, &KnownUnit::name);
    return found == known_units.end() ? nullptr : found;
}

}  // namespace

std::optional<double> unit_factor(std::string_view from, std::string_view to) {
    const KnownUnit* source = unit_named(from);
    const KnownUnit* target = unit_named(to);
    if (source == nullptr || target == nullptr || source->base != target->base) {
        return from == to ? std::optional(1.0) : std::nullopt;
    }
    return source->in_base / target->in_base;
}

std::vector<std::string_view> units_like(std::string_view unit) {
    std::vector<std::string_view> names;
    for (const KnownUnit& known : known_units) {
        if (unit_factor(unit, known.name)) {
            names.push_back(known.name);
        }
    }
    return names;
}

double metric_factor(const Field& field) {
    const std::string& unit = field.structure->unit;
    // Code that reads flight levels knows them by their role.
    return unit == "FL" ? 1 : unit_factor(unit, "m").value_or(unit_factor(unit, "m/s").value_or(1));
}

std::optional<double> parse_measure(std::string_view text, std::string_view unit) {
    text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || !std::isfinite(number)) {
        return std::nullopt;
    }
    text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    text = text.substr(0, text.find_last_not_of(' ') + 1);
    if (text.empty() || text == unit || (text == "deg" && unit == "°")) {
        return number;
    }
    const auto factor = unit_factor(text, unit);
    return factor && std::isfinite(number * *factor) ? std::optional(number * *factor)
                                                     : std::nullopt;
}

}  // namespace northmark
