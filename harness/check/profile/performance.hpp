#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/geodesy/origins.hpp"
#include "harness/geodesy/zones.hpp"
#include "harness/support/yaml/node.hpp"

namespace northmark {

enum class Metric : std::uint8_t {
    update_probability,
    long_gaps,
    position_error,
    speed_error,
    heading_error,
    bias,
    time_error,
    false_reports,
    false_tracks,
    identification,
    wrong_identification,
    track_changes,
    track_swaps,
    track_start,
    short_tracks,
    identity_changes,
    fixed_scatter,
};

/// How gaps between reports are counted, in seconds. What is absent follows from the interval.
struct GapMethod {
    std::optional<double> interval;
    std::optional<double> tolerance;
    std::optional<double> long_gap;
};

/// One limit on one figure.
struct PerformanceLimit {
    Metric metric{};
    std::string name;       ///< As in the profile: "position_error.p95".
    std::string_view unit;  ///< "%" stands for a share from 0 to 1.
    std::size_t zone = 0;   ///< 0 is everywhere, and n the nth zone.
    double limit = 0;
    /// Of an error: the share of samples that must keep the limit. Absent for the RMS.
    std::optional<double> share;
    std::optional<double> beyond;  ///< Of false reports, in metres.
    GapMethod gaps;
    YamlPlace place;
};

/// Whether its limit is the least that is allowed, and not the most.
[[nodiscard]] constexpr bool has_minimum(Metric metric) {
    return metric == Metric::update_probability || metric == Metric::identification;
}
[[nodiscard]] bool needs_reference(Metric metric);

/// What a profile says about evaluation.
struct PerformanceSettings {
    static constexpr std::size_t most_limits = 256;

    Origins origins;
    std::vector<Zone> zones;
    std::string zones_file;
    std::vector<PerformanceLimit> limits;
    GapMethod gaps;
    double reference_gap =
        5;  ///< Reference points further apart than this many seconds are not joined.
    std::optional<double> gate;  ///< For pairing by position, in metres.
    /// Whether the reference has every target, so that any other report is false.
    std::optional<bool> is_reference_complete;
    bool takes_common_span = false;  ///< Leave out the reference before and after the input.
};

void read_origins(const YamlNode& node, PerformanceSettings& settings);
/// The file is looked for beside the document.
void read_zones(const YamlNode& node, PerformanceSettings& settings);
void read_evaluation_method(const YamlNode& node, PerformanceSettings& settings);
/// After the zones.
void read_performance_limits(const YamlNode& node, PerformanceSettings& settings);

/// [latitude, longitude], perhaps with a height.
[[nodiscard]] GeoPoint geo_point_at(const YamlNode& node);

}  // namespace northmark
