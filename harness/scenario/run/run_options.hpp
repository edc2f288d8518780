#pragma once

#include <functional>

#include "harness/scenario/expectations/evaluator.hpp"

namespace northmark::scenarios {

struct RunProgress {
    Duration elapsed{0};
    std::optional<Duration> remaining;
    std::uint64_t packets_sent = 0;
    std::uint64_t packets_received = 0;
    ExpectationCounts expectations;
};

struct RunOptions {
    std::string artefacts;  ///< The folder for the run's captures and logs. Empty for none.
    bool updates_golden = false;
    bool keeps_input = false;  ///< See `Execution::sent`.
    bool fails_fast = false;
    /// Both are called by a thread of the run, the second about ten times a second.
    std::function<void(const EarlyFailure&)> on_failure;
    std::function<void(const RunProgress&)> on_progress;
};

}  // namespace northmark::scenarios
