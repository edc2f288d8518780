#pragma once

#include "harness/scenario/run/execution.hpp"

namespace northmark::scenarios {

/// A folder name for each scenario, after its file, and no two the same.
[[nodiscard]] std::vector<std::string> artefact_names(const std::vector<Scenario>& scenarios);

/// Writes what was sent and received, the system's logs, and how to repeat the run.
/// Throws `Error`, also rather than replace one of the scenario's recordings.
void write_artefacts(const Scenario& scenario, const Execution& execution,
                     const std::string& folder);

}  // namespace northmark::scenarios
