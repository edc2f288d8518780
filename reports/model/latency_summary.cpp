#include "reports/model/latency_summary.hpp"

#include <algorithm>

namespace northmark {

LatencySummary summarize_latency(std::span<const LatencyPoint> measured) {
    if (measured.empty()) {
        return {};
    }
    std::vector<LatencyPoint> ranked(measured.begin(), measured.end());
    std::ranges::sort(ranked, {}, &LatencyPoint::latency);
    const auto percentile = [&](std::size_t percent) {
        return ranked[(ranked.size() * percent + 99) / 100 - 1].latency;
    };
    LatencySummary summary{.count = measured.size(),
                           .p50 = percentile(50),
                           .p90 = percentile(90),
                           .p99 = percentile(99),
                           .max = percentile(100)};

    const std::size_t stretch = (measured.size() - 1) / LatencySummary::max_samples + 1;
    for (std::size_t first = 0; first < measured.size(); first += stretch) {
        const auto part = measured.subspan(first, std::min(stretch, measured.size() - first));
        summary.samples.push_back(std::ranges::max(part, {}, &LatencyPoint::latency));
    }
    return summary;
}

}  // namespace northmark
