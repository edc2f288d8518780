#include "harness/bench/timing.hpp"

#include <algorithm>

namespace northmark::bench {

Timing timing_of(std::vector<Seconds> runs) {
    std::ranges::sort(runs);
    const Seconds median = (runs[(runs.size() - 1) / 2] + runs[runs.size() / 2]) / 2;
    return {median, runs.front(), runs.back()};
}

Duration steady_time() {
    return std::chrono::steady_clock::now().time_since_epoch();
}

Timing time_passes(const std::function<void()>& pass, const Repetition& repetition,
                   const Stopwatch& now) {
    std::vector<Seconds> runs;
    while (runs.size() < repetition.runs) {
        const Duration start = now();
        Duration elapsed{};
        double passes = 0;
        // Ever more passes between two looks at the clock, which takes as long as a small one.
        for (std::size_t count = 1; elapsed < repetition.shortest_run || elapsed == Duration{};
             count = 1 + static_cast<std::size_t>(passes) / 4) {
            for (std::size_t done = 0; done < count; ++done) {
                pass();
            }
            passes += static_cast<double>(count);
            elapsed = now() - start;
        }
        runs.push_back(Seconds(elapsed) / passes);
    }
    return timing_of(std::move(runs));
}

}  // namespace northmark::bench
