#pragma once

#include <functional>

#include "harness/scenario/model/scenario.hpp"
#include "harness/scenario/run/run_options.hpp"
#include "reports/model/run_result.hpp"

namespace northmark::scenarios {

struct SuiteOptions {
    std::size_t jobs = 1;
    std::string artefacts;  ///< Each scenario gets a folder in it. Empty for none.
    bool update_golden = false;
    bool minimize = false;   ///< Needs `artefacts`.
    bool fail_fast = false;  ///< Stop at the first failure, and skip the scenarios after it.
    /// These two and the next are called by one thread at a time.
    std::function<void(const Scenario&, const EarlyFailure&)> on_failure;
    std::function<void(const Scenario&, const RunProgress&)> on_progress;
    /// Called as each scenario ends.
    std::function<void(const ScenarioResult&)> on_result;
};

/// Gives the results in the order of `scenarios`. Those with a fixed port or a rate search run
/// alone, after the others. After an interrupt, the rest are errors.
[[nodiscard]] std::vector<ScenarioResult> run_suite(const std::vector<Scenario>& scenarios,
                                                    const SuiteOptions& options);

/// Reads the scenario's input as a run would, but starts nothing. Throws `Error`.
void validate_input(const Scenario& scenario);

}  // namespace northmark::scenarios
