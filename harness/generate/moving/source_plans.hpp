#pragma once

#include <optional>

#include "harness/generate/moving/message.hpp"
#include "harness/generate/sensor_errors.hpp"

namespace northmark::generate_detail {

/// All senders step together. A tick is a whole number of 1/128 s, and one sector of the radar.
inline constexpr std::uint64_t ticks_per_second = 8;
inline constexpr std::uint64_t ticks_per_turn = 32;

enum class Sight : std::uint8_t {
    nothing,  ///< It sends service messages only.
    surface,
    radar,      ///< What is in the air, when the beam passes it.
    broadcast,  ///< What has a Mode S transponder.
    sky,        ///< What is in the air.
};

struct ServicePlan {
    std::uint64_t every_ticks = 0;
    MessageLines lines;
};

/// What one category's sender sees and says.
struct SourceSetup {
    Source source;
    Sight sight = Sight::nothing;
    std::uint64_t update_ticks = ticks_per_second;
    double noise = 0;  ///< The most by which a position is off, in metres.
    MessageLines report;
    std::vector<ServicePlan> services;
    SensorErrors errors;
};

/// Empty for a category in which there is no moving traffic.
[[nodiscard]] std::optional<SourceSetup> source_plan(Category category);

/// Lets the service messages say where the source is, in the categories that can.
void place_source(SourceSetup& plan, const GeoPoint& origin);

}  // namespace northmark::generate_detail
