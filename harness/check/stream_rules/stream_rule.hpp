#pragma once

#include <cstdint>
#include <span>

#include "northmark/codec/rule.hpp"

namespace northmark {

/// The rules that only several records together can break.
enum class StreamRule : std::uint8_t {
    time_order,
    duplicate,
    redundant_feed,
    latency,
    gap,
    update_cycle,
    periodic_status,
    configuration_period,
    north_marker,
    sector_order,
    track_after_end,
    address_shared,
    id_repeated,
    pair_unknown,
    position_jump,
    velocity_scale,
    evicted,
    continuity,
    turn_count,
    sector_time,
    rotation_period,
};

inline constexpr std::size_t stream_rule_count =
    static_cast<std::size_t>(StreamRule::rotation_period) + 1;

[[nodiscard]] const RuleInfo& info(StreamRule rule);

/// In the order of `StreamRule`.
[[nodiscard]] std::span<const RuleInfo> stream_rules();

}  // namespace northmark
