#pragma once

#include "harness/scenario/suite/result.hpp"

namespace northmark::scenarios {

inline constexpr std::size_t most_minimizing_runs = 200;

/// Runs the scenario again and again with less of what `failed` sent, by packets and then by
/// records. Writes the least that fails in the same way to `folder`, as minimized-CHANNEL.pcap.
/// Returns a sentence on what came of it. Throws `Error`.
[[nodiscard]] std::string minimize(const Scenario& scenario, Execution& failed,
                                   const std::string& folder);

}  // namespace northmark::scenarios
