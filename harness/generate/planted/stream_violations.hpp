#pragma once

#include <span>

#include "harness/check/stream_rules/stream_rule.hpp"
#include "harness/generate/detail/prepared_traffic.hpp"

namespace northmark::generate_detail {

inline constexpr Duration stream_violation_duration = std::chrono::seconds(45);

/// Moving traffic from a source of its own, with one fault that the default thresholds show. It is
/// in the edition of `editions` that suits the rule best, and empty when none does. That of
/// `stream.evicted` ends before `options.start`, and all others run side by side from there.
[[nodiscard]] PreparedPackets stream_violations(StreamRule rule,
                                                std::span<const Edition* const> editions,
                                                const TrafficOptions& options,
                                                const IsFaultWanted& is_wanted);

}  // namespace northmark::generate_detail
