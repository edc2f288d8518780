#pragma once

#include <string>
#include <vector>

#include "harness/io/network/sender.hpp"
#include "harness/replay/rewriting/rewriter.hpp"
#include "harness/replay/statistics.hpp"

namespace northmark {

/// All that a user is reported after a replay.
struct ReplaySummary {
    ReplayStatistics statistics;
    RewriteCounts rewriting;
    bool had_no_gaps = false;  ///< Many packets were paced, and all were due together.
    std::uint64_t unrouted_packets = 0;
    std::vector<std::string> idle_assignments;      ///< Paths that no record had.
    std::vector<std::string> refused_destinations;  ///< Where nothing listened.
    std::vector<std::string>
        undelivered;  ///< "destination: cause", where the end of a stream was lost.
    std::optional<Duration> recorded_span;
    std::optional<Duration> expected_duration;  ///< See `Schedule`.
};

/// Waits until each destination has all that was sent to it, and notes those that do not.
void finish_sending(std::span<Sender* const> senders, ReplaySummary& summary);

[[nodiscard]] std::string to_text(const ReplaySummary& summary);
[[nodiscard]] std::string to_json(const ReplaySummary& summary);

}  // namespace northmark
