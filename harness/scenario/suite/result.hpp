#pragma once

#include "harness/scenario/run/execution.hpp"

namespace northmark::scenarios {

/// With the scenario's name, file, tags and seed, and nothing else.
[[nodiscard]] ScenarioResult blank_result(const Scenario& scenario);

[[nodiscard]] ScenarioResult result_of(const Scenario& scenario, const Execution& execution);

}  // namespace northmark::scenarios
