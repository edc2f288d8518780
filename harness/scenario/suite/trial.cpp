#include "harness/scenario/suite/trial.hpp"

#include <fmt/core.h>

namespace northmark::scenarios {
namespace {

SystemSummary system_summary(const ProcessEnd& end, const OutputTail& err) {
    constexpr std::size_t lines_shown = 10;
    return {.exit_status = end.exit_status,
            .signal = end.signal,
            .stopped_by_harness = end.was_stopped,
            .peak_memory_bytes = end.peak_memory_bytes,
            .stderr_tail = err.last_lines(lines_shown)};
}

std::string silence_in(const Scenario& scenario, const Evidence& evidence) {
    for (const Expectation& expectation : scenario.expectations) {
        if (expectation.needs_output()) {
            const ChannelLog& log = evidence.channels[*expectation.channel];
            if (log.packets.empty() && log.text.empty() && !log.is_incomplete) {
                return "the system stayed silent on " +
                       scenario.channels[*expectation.channel].name;
            }
        }
    }
    return "";
}

}  // namespace

Trial run_trial(const Scenario& scenario, RunInput& input) {
    Trial trial{.execution = execute(scenario, input)};
    if (trial.execution.has_started && trial.execution.error.empty()) {
        trial.judged = evaluate_expectations(scenario, trial.execution.evidence);
    }
    return trial;
}

ScenarioResult blank_result(const Scenario& scenario) {
    return {
        .name = scenario.name, .file = scenario.file, .tags = scenario.tags, .seed = scenario.seed};
}

ScenarioResult result_of(const Scenario& scenario, const Trial& trial) {
    const Execution& execution = trial.execution;
    ScenarioResult result = blank_result(scenario);
    result.failure = execution.failure;
    result.error = execution.error;
    result.notes = execution.notes;
    if (execution.evidence.system) {
        result.system = system_summary(*execution.evidence.system, execution.err);
    }
    if (trial.judged.empty()) {
        return result;
    }
    for (const EvaluatedExpectation& judged : trial.judged) {
        result.expectations.push_back(judged.result);
    }
    if (result.failure.empty()) {
        result.failure = silence_in(scenario, execution.evidence);
    }
    for (ChannelIndex index = 0; index < scenario.channels.size(); ++index) {
        if (execution.evidence.channels[index].is_incomplete) {
            result.notes.push_back(fmt::format("what {} carried past {} bytes was evicted",
                                               scenario.channels[index].name, scenario.kept_bytes));
        }
    }
    return result;
}

}  // namespace northmark::scenarios
