#pragma once

#include "harness/scenario/run/input.hpp"
#include "harness/scenario/run/packet_spool.hpp"
#include "harness/scenario/run/run_options.hpp"
#include "harness/scenario/run/system_group.hpp"

namespace northmark::scenarios {

/// What happened in one run of a scenario, and what its expectations say of it.
struct Execution {
    RunFacts facts;
    bool has_started = false;     ///< The systems got ready, and the streams began.
    std::string failure;          ///< What a system did wrong, whatever the expectations say.
    std::string failure_details;  ///< The part of that which differs with less input.
    std::string error;            ///< Why the run cannot be trusted.
    std::vector<std::string> notes;
    Duration last_lateness{0};   ///< Of the last packet that was sent.
    bool was_held_back = false;  ///< By the system, for most of that lateness.
    std::vector<SystemLog> logs;
    std::vector<EarlierEnd> earlier_ends;
    std::vector<EvaluatedExpectation> evaluated;  ///< Empty unless the run began.
    std::string silent_channel;  ///< One that an expectation needs output on, and that had none.
    std::unique_ptr<PacketSpool> sent;  ///< All that was sent, if that was asked for.

    /// The first failure is the one that is reported.
    void fail_with(const std::string& reason, const std::string& details = "") {
        if (failure.empty()) {
            failure = reason;
            failure_details = details;
        }
    }
};

/// Starts the systems, waits until they are ready, sends, listens and evaluates, and stops them. It
/// leaves no process behind, and reports in `error` what would otherwise be thrown.
[[nodiscard]] Execution execute(const Scenario& scenario, RunInput& input,
                                const RunOptions& options = {});

}  // namespace northmark::scenarios
