#include "harness/scenario/suite/suite.hpp"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <mutex>
#include <thread>

#include "harness/scenario/run/dry_run.hpp"
#include "harness/scenario/suite/minimize.hpp"
#include "harness/scenario/suite/rate_search.hpp"
#include "reports/model/verdict.hpp"

namespace northmark::scenarios {
namespace {

/// A folder name for each scenario, after its file, and no two the same.
std::vector<std::string> artefact_names(const std::vector<Scenario>& scenarios) {
    std::vector<std::string> names;
    for (const Scenario& scenario : scenarios) {
        const std::string stem = std::filesystem::path(scenario.file).stem().string();
        std::string name = stem;
        for (int twin = 2; std::ranges::find(names, name) != names.end(); ++twin) {
            name = stem + '-' + std::to_string(twin);
        }
        names.push_back(name);
    }
    return names;
}

ScenarioResult run_scenario(const Scenario& scenario, const RunOptions& options) {
    ScenarioResult result = blank_result(scenario);
    if (!scenario.manual.empty()) {
        result.skip_reason = scenario.manual;
        return result;
    }
    const auto began = std::chrono::steady_clock::now();
    try {
        Execution execution = scenario.search ? search_rate(scenario, options)
                                              : execute(scenario, *open_streams(scenario), options);
        result = result_of(scenario, execution);
        std::error_code missing;
        result.artefacts =
            std::filesystem::is_directory(options.artefacts, missing) ? options.artefacts : "";
        if (options.keeps_input && outcome_of(result) == TestOutcome::fail) {
            result.notes.push_back(minimize(scenario, execution, options.artefacts));
        }
    } catch (const std::exception& error) {
        result.error = error.what();
    }
    result.duration = std::chrono::steady_clock::now() - began;
    return result;
}

/// Passes on what a run has to say, one thread at a time.
template <typename News>
std::function<void(const News&)> in_turn(
    const std::function<void(const Scenario&, const News&)>& listener, const Scenario& scenario,
    std::mutex& turn) {
    return [&](const News& news) {
        if (const std::lock_guard lock(turn); listener) {
            listener(scenario, news);
        }
    };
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
    std::atomic<bool> must_skip = false;
    for (const bool alone : {false, true}) {
        std::atomic<std::size_t> next = 0;
        const auto work = [&] {
            for (std::size_t index = 0; (index = next++) < scenarios.size();) {
                if (must_run_alone(scenarios[index]) != alone) {
                    continue;
                }
                const Scenario& scenario = scenarios[index];
                if (must_skip) {
                    results[index] = blank_result(scenario);
                    results[index].skip_reason =
                        "--fail-fast, and an earlier scenario did not pass";
                    continue;
                }
                results[index] = run_scenario(
                    scenario,
                    {.artefacts =
                         options.artefacts.empty() ? "" : options.artefacts + '/' + names[index],
                     .updates_golden = options.update_golden,
                     .keeps_input = options.minimize,
                     .fails_fast = options.fail_fast,
                     .on_failure = in_turn(options.on_failure, scenario, reporting),
                     .on_progress = in_turn(options.on_progress, scenario, reporting)});
                if (options.fail_fast && outcome_of(results[index]) > TestOutcome::pass) {
                    must_skip = true;
                }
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
