#include "harness/scenario/run/run_faults.hpp"

#include <algorithm>
#include <csignal>

#include <fmt/core.h>

#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

bool expects_exit_status(const Scenario& scenario, SystemIndex index) {
    return std::ranges::any_of(scenario.expectations, [&](const Expectation& expectation) {
        return expectation.kind == "exit_status" && expectation.system.value_or(index) == index;
    });
}

/// What is wrong with the way in which a system or its child ended by itself, if anything.
std::string fault_of_end(const Scenario& scenario, SystemIndex index, const SystemEnd& system_end,
                         bool has_started) {
    const SystemUnderTest& system = scenario.systems[index];
    const auto& [end, by_action] = system_end;
    const bool by_itself = !end.was_stopped && !by_action;
    const bool may_exit =
        expects_exit_status(scenario, index) || (system.exits && end.exit_status == 0);
    if (by_itself && !has_started) {
        return fmt::format("{} {} before it was ready", system.title(), describe(end));
    }
    if (by_itself && (end.signal || !may_exit)) {
        return fmt::format("{} {} during the run", system.title(), describe(end));
    }
    return end.child_crash ? fmt::format("a child process of {} was ended by {}", system.title(),
                                         describe_signal(*end.child_crash))
                           : "";
}

}  // namespace

void note_sending(const Scenario& scenario, const Transmission& sent, std::uint64_t drops,
                  Execution& execution) {
    constexpr std::uint64_t burst_that_overflows = 100;
    execution.last_lateness = sent.last_lateness;
    execution.was_held_back = sent.held_back > sent.lateness;
    if (!sent.error.empty()) {
        execution.error = sent.error;
    } else if (sent.lateness > scenario.max_lateness) {
        execution.error =
            fmt::format("the harness ran {} late, and 'max_lateness' is {}",
                        format_duration(sent.lateness), format_duration(scenario.max_lateness));
    } else if (drops > 0 && sent.longest_burst >= std::max(burst_that_overflows, drops)) {
        execution.error = fmt::format(
            "the harness ran {} late, and its burst of {} overflowed the system's socket",
            format_duration(sent.lateness), counted(sent.longest_burst, "packet"));
    } else if (drops > 0) {
        execution.notes.push_back(
            fmt::format("the system did not read {} in time, and the kernel dropped them",
                        counted(drops, "datagram")));
    }
    if (sent.held_back > scenario.max_lateness) {
        execution.notes.push_back("the system held its input back by " +
                                  format_duration(sent.held_back));
    }
}

void note_system_fault(const Scenario& scenario, const Transmission& sent, Execution& execution) {
    std::string own_ends;
    const auto note_end = [&](SystemIndex index, const SystemEnd& system_end) {
        const ProcessEnd& end = system_end.process;
        const SystemUnderTest& system = scenario.systems[index];
        if (end.was_killed) {
            execution.notes.push_back(
                fmt::format("{} had to be killed: it still ran {} after SIGTERM{}", system.title(),
                            format_duration(system.grace),
                            end.was_spinning ? ", and was busy all that time" : ""));
        }
        const std::string fault = fault_of_end(scenario, index, system_end, execution.has_started);
        own_ends += own_ends.empty() || fault.empty() ? fault : "; " + fault;
        // Stopping one system may break the pipe of another.
        const bool is_ours = end.signal == SIGTERM || end.signal == SIGKILL ||
                             (end.signal == SIGPIPE && scenario.systems.size() > 1);
        if ((end.was_stopped || system_end.by_action) && end.signal && !is_ours) {
            execution.fail_with(
                fmt::format("{} {} when it was stopped", system.title(), describe(end)));
        }
    };
    for (const auto& [index, end] : execution.earlier_ends) {
        note_end(index, end);
    }
    bool has_given_up_as_expected = false;
    for (SystemIndex index = 0; index < execution.facts.systems.size(); ++index) {
        note_end(index, execution.facts.systems[index]);
        const ProcessEnd& end = execution.facts.systems[index].process;
        // A system may be expected to give up on its input. One that claims success must take it
        // all, or its output would be compared with just the part that was sent.
        has_given_up_as_expected |=
            !end.was_stopped && end.exit_status != 0 && expects_exit_status(scenario, index);
    }
    if (!own_ends.empty()) {
        execution.failure.clear();
        execution.fail_with(own_ends);
    }
    if (!has_given_up_as_expected) {
        execution.fail_with(sent.failure, sent.failure_details);
    }
}

void note_closes(const Channel& channel, const ChannelSender& sender, Transmission& sent,
                 Execution& execution) {
    if (channel.reconnects) {
        execution.notes.push_back(
            fmt::format("the system closed {} {}, first {}; {} found no connection", channel.name,
                        counted(sender.closes(), "time"), sender.first_close(),
                        counted(sender.packets_without_connection(), "packet")));
    } else if (sent.failure == "the system closed " + channel.name) {
        sent.failure_details =
            ' ' + sender.first_close() + "; if it may, give the channel 'reconnect: true'";
    }
}

void conclude_run(const Scenario& scenario, const RunOptions& options, bool is_whole,
                  Evaluator& evaluator, Execution& execution) {
    const auto has_any = [&](TestOutcome outcome) {
        return std::ranges::any_of(execution.evaluated, [&](const EvaluatedExpectation& one) {
            return one.result.outcome == outcome;
        });
    };
    if (!is_whole && execution.error.empty() && execution.failure.empty()) {
        if (has_any(TestOutcome::fail)) {
            execution.notes.emplace_back("the run was stopped early, since it had failed");
        } else {
            execution.error =
                "the run was stopped early: an expectation had to give up, or failed while the "
                "harness was late";
        }
    }
    for (const Expectation& expectation : scenario.expectations) {
        if (is_whole && expectation.needs_output &&
            evaluator.packets_on(*expectation.channel) == 0 && execution.silent_channel.empty()) {
            execution.silent_channel = scenario.channels[*expectation.channel].name;
        }
    }
    if (!options.updates_golden || !scenario.expects("golden")) {
        return;
    }
    // Output that is wrong in any other way must not become the standard.
    if (is_whole && execution.failure.empty() && !has_any(TestOutcome::fail) &&
        !has_any(TestOutcome::error)) {
        std::ranges::copy(evaluator.commit(), std::back_inserter(execution.notes));
    } else {
        execution.notes.emplace_back(
            "no golden recording was written, as the run has other faults");
    }
}

}  // namespace northmark::scenarios
