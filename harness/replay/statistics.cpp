#include "harness/replay/statistics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace northmark {
namespace {

// As in a floating-point number: each power of two is cut into 64 buckets.
constexpr unsigned mantissa_bits = 6;
constexpr std::size_t buckets_per_octave = 1U << mantissa_bits;

std::size_t bucket_of(std::uint64_t nanoseconds) {
    const auto width = static_cast<unsigned>(std::bit_width(nanoseconds));
    const unsigned shift = std::max(width, mantissa_bits + 1) - (mantissa_bits + 1);
    return shift * buckets_per_octave + (nanoseconds >> shift);
}

Duration top_of_bucket(std::size_t bucket) {
    const std::size_t shift = std::max<std::size_t>(bucket / buckets_per_octave, 1) - 1;
    const std::uint64_t mantissa = bucket - shift * buckets_per_octave;
    return Duration{static_cast<Duration::rep>(((mantissa + 1) << shift) - 1)};
}

}  // namespace

DurationHistogram::DurationHistogram() : buckets_(bucket_of(Duration::max().count()) + 1) {}

void DurationHistogram::add(Duration duration) {
    duration = std::max(duration, Duration{0});
    ++buckets_[bucket_of(static_cast<std::uint64_t>(duration.count()))];
    ++count_;
    max_ = std::max(max_, duration);
}

Duration DurationHistogram::percentile(double percent) const {
    const double rank = std::max(1.0, std::ceil(percent * static_cast<double>(count_) / 100));
    std::uint64_t seen = 0;
    for (std::size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
        seen += buckets_[bucket];
        if (static_cast<double>(seen) >= rank) {
            return std::min(top_of_bucket(bucket), max_);
        }
    }
    return max_;
}

Duration ReplayStatistics::duration() const {
    return first_departure ? last_departure - *first_departure : Duration{0};
}

double ReplayStatistics::packets_per_second() const {
    const double seconds = Seconds{duration()}.count();
    return seconds > 0 ? static_cast<double>(packets - 1) / seconds : 0;
}

std::uint64_t ReplayStatistics::unsent() const {
    std::uint64_t total = 0;
    for (const auto& [cause, count] : send_errors) {
        total += count;
    }
    return total;
}

bool ReplayStatistics::kept_up() const {
    return lateness.percentile(99) <= tolerated_lateness;
}

}  // namespace northmark
