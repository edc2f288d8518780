#include "harness/check/profile/performance.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include <fmt/core.h>

#include "harness/records/units.hpp"
#include "harness/support/text_input.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {

namespace {

struct MetricKey {
    std::string_view name;
    std::string_view unit;
    bool needs_reference;
};

/// In the order of `Metric`.
constexpr auto metric_keys = std::to_array<MetricKey>({{"update_probability", "%", false},
                                                       {"long_gaps", "%", false},
                                                       {"position_error", "m", true},
                                                       {"speed_error", "m/s", true},
                                                       {"heading_error", "°", true},
                                                       {"bias", "m", true},
                                                       {"time_error", "s", true},
                                                       {"false_reports", "%", true},
                                                       {"false_tracks", "", true},
                                                       {"identification", "%", true},
                                                       {"wrong_identification", "%", true},
                                                       {"track_changes", "", false},
                                                       {"track_swaps", "", true},
                                                       {"track_start", "s", true},
                                                       {"short_tracks", "", false},
                                                       {"identity_changes", "", false},
                                                       {"fixed_scatter", "m", false}});

double measure_at(const YamlNode& node, std::string_view unit) {
    if (unit == "%") {
        return node.fraction();
    }
    if (unit == "s") {
        return Seconds(node.duration()).count();
    }
    if (unit.empty()) {
        return static_cast<double>(node.integer());
    }
    const double number =
        node.parsed([&](const std::string& text) { return parse_measure(text, unit); },
                    fmt::format("a value such as 12{}", unit));
    if (number < 0) {
        node.fail("this cannot be negative");
    }
    return number;
}

std::optional<double> optional_measure(const YamlFields& fields, std::string_view key,
                                       std::string_view unit) {
    const YamlNode* node = fields.find(key);
    return node != nullptr ? std::optional(measure_at(*node, unit)) : std::nullopt;
}

GapMethod gap_method_in(const YamlFields& fields) {
    const GapMethod method{optional_measure(fields, "interval", "s"),
                           optional_measure(fields, "tolerance", "s"),
                           optional_measure(fields, "long_gap", "s")};
    if (method.interval && *method.interval < 0.001) {
        fields.required("interval").fail("the interval must be 1ms or more");
    }
    return method;
}

void add_error_limits(const YamlNode& node, PerformanceLimit limit,
                      std::vector<PerformanceLimit>& limits) {
    static_cast<void>(node.fields({"p50", "p90", "p95", "p99", "max", "rms"}));
    if (node.map.empty()) {
        node.fail("give a limit, such as p95");
    }
    const std::string metric = limit.name;
    for (const auto& [key, value] : node.entries()) {
        limit.name = metric + '.' + key.scalar;
        limit.limit = measure_at(value, limit.unit);
        limit.share = key.scalar == "max" ? std::optional(1.0) : std::nullopt;
        if (key.scalar.starts_with('p')) {
            limit.share = std::stoi(key.scalar.substr(1)) / 100.0;
        }
        limits.push_back(limit);
    }
}

void add_limits(const YamlNode& node, PerformanceLimit limit,
                std::vector<PerformanceLimit>& limits) {
    if (limit.metric >= Metric::position_error && limit.metric <= Metric::heading_error) {
        add_error_limits(node, std::move(limit), limits);
        return;
    }
    std::vector<std::string_view> keys{has_minimum(limit.metric) ? "min" : "max"};
    if (limit.metric <= Metric::long_gaps) {
        keys.insert(keys.end(), {"interval", "tolerance"});
    }
    if (limit.metric == Metric::long_gaps || limit.metric == Metric::false_reports) {
        keys.emplace_back(limit.metric == Metric::long_gaps ? "long_gap" : "beyond");
    }
    const YamlFields fields = node.fields(keys);
    limit.limit = measure_at(fields.required(keys.front()), limit.unit);
    limit.gaps = gap_method_in(fields);
    limit.beyond = optional_measure(fields, "beyond", "m");
    limits.push_back(std::move(limit));
}

std::size_t zone_at(const YamlNode& node, const std::vector<Zone>& zones) {
    std::vector<std::string> names{"all"};
    std::ranges::transform(zones, std::back_inserter(names), &Zone::name);
    const auto found = std::ranges::find(names, node.text());
    if (found == names.end()) {
        node.fail(zones.empty() ? "the profile has no 'zones'"
                                : "no polygon has this name" + did_you_mean(node.text(), names));
    }
    return static_cast<std::size_t>(found - names.begin());
}

}  // namespace

bool needs_reference(Metric metric) {
    return metric_keys.at(static_cast<std::size_t>(metric)).needs_reference;
}

GeoPoint geo_point_at(const YamlNode& node) {
    if (node.is_list() && (node.list.size() == 2 || node.list.size() == 3)) {
        const GeoPoint point{node.list[0].number(), node.list[1].number(),
                             node.list.size() == 3 ? node.list[2].number() : 0};
        if (is_on_earth(point)) {
            return point;
        }
    }
    node.fail_expecting("[latitude, longitude] in degrees, perhaps with a height in metres");
}

void read_origins(const YamlNode& node, PerformanceSettings& settings) {
    for (const auto& [key, value] : node.entries()) {
        settings.origins[key.parsed(parse_source, "SAC/SIC, such as 0/7")] = geo_point_at(value);
    }
}

void read_zones(const YamlNode& node, PerformanceSettings& settings) {
    settings.zones = node.parsed([&](const std::string& name) {
        settings.zones_file = std::filesystem::path(node.place.file->name).parent_path() / name;
        if (!std::filesystem::is_regular_file(settings.zones_file)) {
            throw Error("there is no such file beside this one");
        }
        return parse_zones(read_text_file(settings.zones_file), name);
    });
}

void read_evaluation_method(const YamlNode& node, PerformanceSettings& settings) {
    const YamlFields fields = node.fields(
        {"interval", "tolerance", "long_gap", "reference_gap", "gate", "reference", "span"});
    settings.gaps = gap_method_in(fields);
    settings.reference_gap =
        optional_measure(fields, "reference_gap", "s").value_or(settings.reference_gap);
    if (constexpr double longest = 60; settings.reference_gap > longest) {
        fields.required("reference_gap").fail("this can be 60s at most");
    }
    settings.gate = optional_measure(fields, "gate", "m");
    if (const YamlNode* reference = fields.find("reference")) {
        settings.is_reference_complete = reference->one_of({"partial", "complete"}) == 1;
    }
    if (const YamlNode* span = fields.find("span")) {
        settings.takes_common_span = span->one_of({"reference", "common"}) == 1;
    }
}

void read_performance_limits(const YamlNode& node, PerformanceSettings& settings) {
    std::vector<std::string_view> keys{"zone"};
    std::ranges::transform(metric_keys, std::back_inserter(keys), &MetricKey::name);
    for (const YamlNode& group : node.one_or_more()) {
        const YamlNode* zone = group.fields(keys).find("zone");
        const std::size_t index = zone != nullptr ? zone_at(*zone, settings.zones) : 0;
        if (group.map.size() == (zone != nullptr ? 1 : 0)) {
            group.fail("give a requirement, such as position_error: {p95: 12m}");
        }
        for (const auto& [key, value] : group.entries()) {
            if (const auto* known = std::ranges::find(metric_keys, key.scalar, &MetricKey::name);
                known != metric_keys.end()) {
                add_limits(value,
                           {.metric = static_cast<Metric>(known - metric_keys.begin()),
                            .name = key.scalar,
                            .unit = known->unit,
                            .zone = index,
                            .place = key.place},
                           settings.limits);
            }
        }
        if (settings.limits.size() > PerformanceSettings::most_limits) {
            group.fail(fmt::format("a profile has {} limits on performance at most",
                                   PerformanceSettings::most_limits));
        }
    }
}

}  // namespace northmark
