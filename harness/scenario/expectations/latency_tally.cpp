#include "harness/scenario/expectations/latency_tally.hpp"

#include <algorithm>

namespace northmark::scenarios {

void LatencyTally::add(LatencyPoint point) {
    if (first_.size() < most_exact) {
        first_.push_back(point);
    }
    if (count() == stretch_ * LatencySummary::max_samples) {
        for (std::size_t index = 0; index < slowest_.size() / 2; ++index) {
            slowest_[index] = std::ranges::max(slowest_[2 * index], slowest_[2 * index + 1], {},
                                               &LatencyPoint::latency);
        }
        slowest_.resize(slowest_.size() / 2);
        stretch_ *= 2;
    }
    if (count() % stretch_ == 0) {
        slowest_.push_back(point);
    } else if (point.latency > slowest_.back().latency) {
        slowest_.back() = point;
    }
    histogram_.add(point.latency);
}

LatencySummary LatencyTally::summary() {
    if (count() <= most_exact) {
        std::ranges::stable_sort(first_, {}, &LatencyPoint::at);
        return summarize_latency(first_);
    }
    std::ranges::sort(slowest_, {}, &LatencyPoint::at);
    return {.count = count(),
            .p50 = histogram_.percentile(50),
            .p90 = histogram_.percentile(90),
            .p99 = histogram_.percentile(99),
            .max = histogram_.max(),
            .samples = slowest_};
}

}  // namespace northmark::scenarios
