#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "harness/generate/sensor_errors.hpp"
#include "harness/records/editions/pin.hpp"
#include "harness/support/packet.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark {

enum class TrafficKind : std::uint8_t {
    moving,     ///< An airport and the sky around it, as sensors and trackers report them.
    coverage,   ///< A few valid records that use all of a definition, and both ends of each limit.
    malformed,  ///< One labelled fault at a time, between valid packets.
};

/// Throws `Error`, which lists the names, when there is no such kind.
[[nodiscard]] TrafficKind traffic_kind_named(std::string_view name);

struct TrafficOptions {
    static constexpr std::size_t most_targets = 2000;
    static constexpr CaptureTime default_start =
        std::chrono::sys_days(std::chrono::year(2024) / 1 / 1) + std::chrono::hours(12);

    TrafficKind kind = TrafficKind::moving;
    /// When empty: CAT010 if moving; the core categories for coverage; those and CAT002 if
    /// malformed.
    std::vector<Category> categories;
    std::vector<EditionPin> editions;  ///< The newest edition of any other category.
    std::uint64_t seed = 1;
    /// A coverage set lies at the midnight before this, where the time of day has both its ends.
    CaptureTime start = default_start;

    std::size_t targets = 20;                      ///< Moving only.
    Duration duration = std::chrono::seconds(60);  ///< Moving only.

    // Moving only. With any of these three the Earth is WGS-84; without, a sphere.
    std::optional<GeoPoint> origin;    ///< Of the airport, and of every source.
    std::vector<SensorErrors> errors;  ///< The last that covers a source counts.
    bool has_encounters = false;  ///< The first six targets cross, pass closely and stop in line.

    static constexpr GeoPoint default_origin{55, 3};

    /// Malformed only: rule ids, families such as "field.*", or ids of requirements. When empty,
    /// every rule that can fire in the categories.
    std::vector<std::string> rules;
    /// Malformed only: the clean twin, which is the same traffic before the faults were planted.
    bool without_faults = false;
};

/// A planted fault, and where `check` finds it.
struct FaultLabel {
    std::uint64_t packet = 0;
    std::string rule;
    Category category{};
    std::string path;            ///< Empty when no field is at fault.
    std::string what;            ///< What was done, in a few words.
    std::string requirement;     ///< The id of the one that it breaks, if any.
    bool is_on_request = false;  ///< `check` reports it only if a profile asks for that.
};

/// Where a target really was, while some source could see it.
struct TruePosition {
    CaptureTime time;
    std::uint32_t id = 0;
    GeoPoint point;
    std::optional<std::uint32_t> address;
    std::optional<std::uint32_t> mode_3a;
    std::string callsign;
};

/// Packets with times, numbered from 1. The same options give the same octets.
class GeneratedTraffic : public PacketSource {
public:
    /// In the order of their packets. Whole from the start.
    std::vector<FaultLabel> labels;
    /// What it is written in, to pin for whoever reads it.
    std::vector<EditionPin> editions;
    /// Of moving traffic in WGS-84: those since the packet before. Each report's is given with its
    /// packet, and each target has one a second at least.
    std::vector<TruePosition> truth;
    /// For the user: what a coverage set could not reach.
    std::vector<std::string> notes;
};

/// `catalog` must outlive the traffic. Throws `Error` on options that cannot be met.
[[nodiscard]] std::unique_ptr<GeneratedTraffic> generate_traffic(const Catalog& catalog,
                                                                 const TrafficOptions& options);

}  // namespace northmark
