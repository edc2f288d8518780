#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace northmark {

struct LatencyPoint {
    std::chrono::nanoseconds at{};  ///< Scenario time.
    std::chrono::nanoseconds latency{};

    friend bool operator==(const LatencyPoint&, const LatencyPoint&) = default;
};

struct LatencySummary {
    static constexpr std::size_t max_samples = 500;

    std::uint64_t count = 0;
    std::chrono::nanoseconds p50{};
    std::chrono::nanoseconds p90{};
    std::chrono::nanoseconds p99{};
    std::chrono::nanoseconds max{};
    std::optional<std::chrono::nanoseconds> limit;  ///< Drawn as a line in the plot.
    std::vector<LatencyPoint> samples;              ///< At most `max_samples`, in order of time.

    friend bool operator==(const LatencySummary&, const LatencySummary&) = default;
};

/// Nearest-rank percentiles of all `measured`, which are in order of time. Where there are too
/// many to keep, each sample is the slowest of its stretch.
[[nodiscard]] LatencySummary summarize_latency(std::span<const LatencyPoint> measured);

}  // namespace northmark
