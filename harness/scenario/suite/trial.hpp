#pragma once

#include "harness/scenario/expectations/evaluation.hpp"
#include "harness/scenario/run/execution.hpp"

namespace northmark::scenarios {

/// One run of a scenario, and what its expectations say of it.
struct Trial {
    Execution execution;
    std::vector<EvaluatedExpectation> judged;  ///< Empty unless the run began and can be trusted.
};

[[nodiscard]] Trial run_trial(const Scenario& scenario, RunInput& input);

/// With the scenario's name, file, tags and seed, and nothing else.
[[nodiscard]] ScenarioResult blank_result(const Scenario& scenario);
[[nodiscard]] ScenarioResult result_of(const Scenario& scenario, const Trial& trial);

}  // namespace northmark::scenarios
