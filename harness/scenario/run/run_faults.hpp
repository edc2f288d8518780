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

}  // namespace northmark::scenarios
