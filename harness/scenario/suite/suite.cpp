#include "harness/scenario/suite/suite.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>

#include "harness/scenario/run/dry_run.hpp"
#include "harness/scenario/suite/artefacts.hpp"
#include "harness/scenario/suite/minimize.hpp"
#include "harness/scenario/suite/rate_search.hpp"
#include "reports/model/verdict.hpp"

namespace northmark::scenarios {
namespace {

/// Output that is wrong in any other way must not become the standard.
void update_golden(const Scenario& scenario, Trial& trial) {
    Execution& execution = trial.execution;
    bool is_valid = !trial.judged.empty() && execution.failure.empty();
    for (std::size_t index = 0; is_valid && index < scenario.expectations.size(); ++index) {
        is_valid = trial.judged[index].result.outcome == TestOutcome::pass ||
                   scenario.expectations[index].as<Golden>() != nullptr;
    }
    if (!is_valid) {
        execution.notes.emplace_back(
            "no golden recording was written, as the run has other faults");
        return;
    }
    for (const std::string& path : update_golden_recordings(scenario, execution.evidence)) {
        execution.notes.push_back("wrote " + path);
    }
    std::ranges::move(evaluate_expectations(scenario, execution.evidence), trial.judged.begin());
}

ScenarioResult run_scenario(const Scenario& scenario, const SuiteOptions& options,
                            const std::string& folder) {
    ScenarioResult result = blank_result(scenario);
    if (!scenario.manual.empty()) {
        result.skip_reason = scenario.manual;
        return result;
    }
    const auto began = std::chrono::steady_clock::now();
    try {
        Trial trial =
            scenario.search ? search_rate(scenario) : run_trial(scenario, *open_streams(scenario));
        if (options.update_golden && scenario.expects<Golden>()) {
            update_golden(scenario, trial);
        }
        result = result_of(scenario, trial);
        if (!options.artefacts.empty()) {
            write_artefacts(scenario, trial.execution, folder);
            result.artefacts = folder;
        }
        if (options.minimize && outcome_of(result) == TestOutcome::fail) {
            result.notes.push_back(minimize(scenario, trial, folder));
        }
    } catch (const std::exception& error) {
        result.error = error.what();
    }
    result.duration = std::chrono::steady_clock::now() - began;
    return result;
}

bool must_run_alone(const Scenario& scenario) {
    return scenario.search || std::ranges::any_of(scenario.channels, [](const Channel& channel) {
               return channel.address.port != 0;
           });
}

}  // namespace

std::vector<ScenarioResult> run_suite(const std::vector<Scenario>& scenarios,
                                      const SuiteOptions& options) {
    const std::vector<std::string> names = artefact_names(scenarios);
    std::vector<ScenarioResult> results(scenarios.size());
    std::mutex reporting;
    for (const bool alone : {false, true}) {
        std::atomic<std::size_t> next = 0;
        const auto work = [&] {
            for (std::size_t index = 0; (index = next++) < scenarios.size();) {
                if (must_run_alone(scenarios[index]) != alone) {
                    continue;
                }
                results[index] =
                    run_scenario(scenarios[index], options, options.artefacts + '/' + names[index]);
                if (const std::lock_guard lock(reporting); options.on_result) {
                    options.on_result(results[index]);
                }
            }
        };
        std::vector<std::jthread> workers(alone ? 1 : std::min(options.jobs, scenarios.size()));
        for (std::jthread& worker : workers) {
            worker = std::jthread(work);
        }
    }
    return results;
}

void validate_input(const Scenario& scenario) {
    if (!scenario.search) {
        static_cast<void>(dry_run(scenario, *open_streams(scenario)));
        return;
    }
    open_streams(scenario)->rewind();
}

}  // namespace northmark::scenarios
