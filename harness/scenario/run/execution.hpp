#pragma once

#include "harness/scenario/model/evidence.hpp"
#include "harness/scenario/run/input.hpp"

namespace northmark::scenarios {

/// What happened in one run of a scenario.
struct Execution {
    Evidence evidence;
    bool has_started = false;  ///< The system got ready, and the streams began.
    std::string failure;       ///< What the system did wrong, whatever the expectations say.
    std::string error;         ///< Why the run cannot be trusted.
    std::vector<std::string> notes;
    Duration last_lateness{0};   ///< Of the last packet that was sent.
    bool was_held_back = false;  ///< By the system, for most of that lateness.

    std::vector<std::string> command;
    OutputTail out{0};
    OutputTail err{0};

    /// The first failure is the one that is reported.
    void fail_with(const std::string& reason) {
        if (failure.empty()) {
            failure = reason;
        }
    }
};

/// Starts the system, waits until it is ready, sends, listens, and stops the system. It leaves no
/// process behind, and reports in `error` what would otherwise be thrown.
[[nodiscard]] Execution execute(const Scenario& scenario, RunInput& input);

}  // namespace northmark::scenarios
