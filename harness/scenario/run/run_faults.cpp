#include "harness/scenario/run/run_faults.hpp"

#include <algorithm>
#include <csignal>

#include <fmt/core.h>

#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

void note_ending(const Scenario& scenario, const ProcessEnd& end, Execution& execution) {
    const bool may_exit =
        scenario.expects<ExitsWith>() || (scenario.system->exits && end.exit_status == 0);
    if (end.was_stopped) {
        if (end.signal && end.signal != SIGTERM && end.signal != SIGKILL) {
            execution.fail_with(fmt::format("the system {} when it was stopped", describe(end)));
        }
    } else if (!execution.has_started) {
        execution.failure = fmt::format("the system {} before it was ready", describe(end));
    } else if (end.signal || !may_exit) {
        execution.failure = fmt::format("the system {} during the run", describe(end));
    }
}

/// A system may be expected to give up on its input. One that claims success must take it all, or
/// its output would be compared with just the part that was sent.
bool has_given_up_as_expected(const Scenario& scenario, const ProcessEnd& end) {
    return !end.was_stopped && end.exit_status != 0 && scenario.expects<ExitsWith>();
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
    const std::optional<ProcessEnd>& end = execution.evidence.system;
    if (end) {
        note_ending(scenario, *end, execution);
    }
    if (!end || !has_given_up_as_expected(scenario, *end)) {
        execution.fail_with(sent.failure);
    }
}

}  // namespace northmark::scenarios
