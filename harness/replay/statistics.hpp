#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/support/time.hpp"

namespace northmark {

/// The distribution of any number of durations, in fixed memory. Negative ones count as 0.
class DurationHistogram {
public:
    DurationHistogram();

    void add(Duration duration);

    [[nodiscard]] std::uint64_t count() const { return count_; }
    [[nodiscard]] Duration max() const { return max_; }

    /// What `percent` of the durations do not exceed: never too low, and at most 1.6% too high.
    /// 0 when there are none.
    [[nodiscard]] Duration percentile(double percent) const;

private:
    std::vector<std::uint64_t> buckets_;
    std::uint64_t count_ = 0;
    Duration max_{0};
};

enum class ReplayEnd : std::uint8_t {
    complete,
    stopped,             ///< By the caller, or by an interrupt.
    destination_closed,  ///< A pipe or a TCP connection broke.
    input_failed,        ///< See `ReplayStatistics::input_error`.
};

struct ReplayStatistics {
    ReplayEnd end = ReplayEnd::complete;
    std::string input_error;
    std::uint64_t packets = 0;  ///< Sent.
    std::uint64_t octets = 0;
    std::optional<CaptureTime> first_departure;
    CaptureTime last_departure;
    DurationHistogram lateness;  ///< Of the paced packets that were sent.
    /// The packets that could not be sent, by "destination: cause".
    std::map<std::string, std::uint64_t> send_errors;

    [[nodiscard]] Duration duration() const;
    /// From the first departure to the last; 0 when there is no time between them.
    [[nodiscard]] double packets_per_second() const;
    [[nodiscard]] std::uint64_t unsent() const;
    /// False when more than one packet in a hundred left over `tolerated_lateness` late.
    [[nodiscard]] bool kept_up() const;

    static constexpr Duration tolerated_lateness = std::chrono::milliseconds{10};
};

}  // namespace northmark
