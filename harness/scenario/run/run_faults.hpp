// Decides whether what went wrong in a run is the fault of the system or of the harness.
#pragma once

#include "harness/scenario/run/execution.hpp"
#include "harness/scenario/run/transmission.hpp"

namespace northmark::scenarios {

/// Sets the error of a harness that sent late, or notes how the system hindered it. `drops` are
/// the datagrams that the system's sockets had no room for.
void note_sending(const Scenario& scenario, const Transmission& sent, std::uint64_t drops,
                  Execution& execution);

/// Sets the failure of a system that ended as it should not have, or did not take all its input.
void note_system_fault(const Scenario& scenario, const Transmission& sent, Execution& execution);

/// Says where a system closed a TCP channel: as a note, or beside the failure that this is.
void note_closes(const Channel& channel, const ChannelSender& sender, Transmission& sent,
                 Execution& execution);

/// Once the expectations have their results: notes a silent channel, keeps the golden recordings of
/// a run without any fault, and makes sure that a run which is not whole is no pass.
void conclude_run(const Scenario& scenario, const RunOptions& options, bool is_whole,
                  Evaluator& evaluator, Execution& execution);

}  // namespace northmark::scenarios
