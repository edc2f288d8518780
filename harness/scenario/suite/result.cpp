#include "harness/scenario/suite/result.hpp"

namespace northmark::scenarios {

ScenarioResult blank_result(const Scenario& scenario) {
    return {
        .name = scenario.name, .file = scenario.file, .tags = scenario.tags, .seed = scenario.seed};
}

ScenarioResult result_of(const Scenario& scenario, const Execution& execution) {
    constexpr std::size_t lines_shown = 10;
    ScenarioResult result = blank_result(scenario);
    result.failure = execution.failure + execution.failure_details;
    if (result.failure.empty() && !execution.silent_channel.empty()) {
        result.failure = "the system stayed silent on " + execution.silent_channel;
    }
    result.error = execution.error;
    result.notes = execution.notes;
    if (execution.facts.dropped_at_system > 0) {
        result.dropped_at_system = execution.facts.dropped_at_system;
    }
    for (std::size_t index = 0; index < execution.facts.systems.size(); ++index) {
        const auto& [end, by_action] = execution.facts.systems[index];
        const std::string& name = scenario.systems[index].name;
        const SystemSummary summary{
            .exit_status = end.exit_status,
            .signal = end.signal,
            .stopped_by_harness = end.was_stopped || by_action,
            .peak_memory_bytes = end.peak_memory_bytes,
            .stderr_tail = execution.logs[index].err.last_lines(lines_shown),
            .name = name.empty() ? std::nullopt : std::optional(name)};
        result.system = result.system.value_or(summary);
        if (!name.empty()) {
            (result.systems ? *result.systems : result.systems.emplace()).push_back(summary);
        }
    }
    std::ranges::transform(execution.evaluated, std::back_inserter(result.expectations),
                           &EvaluatedExpectation::result);
    return result;
}

}  // namespace northmark::scenarios
