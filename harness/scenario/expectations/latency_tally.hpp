#pragma once

#include "harness/replay/statistics.hpp"
#include "reports/model/latency_summary.hpp"

namespace northmark::scenarios {

/// The percentiles and the plot of any number of latencies, in bounded memory.
class LatencyTally {
public:
    /// Past this many, a percentile may be up to 1.6% too high.
    static constexpr std::size_t most_exact = std::size_t{1} << 18;

    void add(LatencyPoint point);
    [[nodiscard]] std::uint64_t count() const { return histogram_.count(); }
    [[nodiscard]] LatencySummary summary();

private:
    std::vector<LatencyPoint> first_;  ///< Up to `most_exact`.
    DurationHistogram histogram_;
    std::vector<LatencyPoint> slowest_;  ///< Of each stretch.
    std::uint64_t stretch_ = 1;
};

}  // namespace northmark::scenarios
