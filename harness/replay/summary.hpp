#pragma once

#include <string>
#include <vector>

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
};

[[nodiscard]] std::string to_text(const ReplaySummary& summary);
[[nodiscard]] std::string to_json(const ReplaySummary& summary);

}  // namespace northmark
