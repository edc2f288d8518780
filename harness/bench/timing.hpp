#pragma once

#include <functional>
#include <vector>

#include "harness/support/time.hpp"

namespace northmark::bench {

/// How long one piece of work took, over several runs.
struct Timing {
    Seconds median{};
    Seconds fastest{};
    Seconds slowest{};

    /// From the fastest run to the slowest, as a percentage of the median.
    [[nodiscard]] double spread() const { return 100 * (slowest - fastest) / median; }
};

/// There is at least one run.
[[nodiscard]] Timing timing_of(std::vector<Seconds> runs);

struct Repetition {
    std::size_t runs = 9;
    /// A run repeats short work for this long, so that the clock's grain does not count.
    Duration shortest_run = std::chrono::milliseconds(50);
};

/// The time since some fixed moment.
using Stopwatch = std::function<Duration()>;

[[nodiscard]] Duration steady_time();

/// The time of one `pass`.
[[nodiscard]] Timing time_passes(const std::function<void()>& pass, const Repetition& repetition,
                                 const Stopwatch& now = steady_time);

}  // namespace northmark::bench
