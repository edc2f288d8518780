#include <fmt/core.h>

#include "harness/scenario/expectations/outcomes.hpp"

namespace northmark::scenarios {
namespace {

std::string in_mebibytes(std::uint64_t bytes) {
    return fmt::format("{:.1f} MiB", static_cast<double>(bytes) / (1 << 20));
}

const ProcessEnd& end_of_system(const ExpectationContext& context) {
    if (!context.evidence.system) {
        throw Error("no system was started");
    }
    return *context.evidence.system;
}

/// Output that has kept coming may pause at the end about as long as it ever did before.
Outcome rule_on_lasting_output(const ExpectationContext& context) {
    const Duration end = context.window.until.value_or(context.evidence.input_end);
    const std::string expected = "output up to " + format_duration(end);
    std::optional<TimedRecord> last;
    Duration longest_pause{0};
    context.each_selected([&](const TimedRecord& seen, const Record& /*record*/) {
        longest_pause = std::max(longest_pause, seen.time - last.value_or(seen).time);
        last = seen;
    });
    if (!last) {
        return context.nothing_matched(expected);
    }
    return {
        .holds = end - last->time <= 2 * longest_pause + context.scenario.settle + context.slack,
        .expected = expected,
        .observed = "the last record came at " + format_duration(last->time),
        .nearest = to_string(*last)};
}

}  // namespace

Outcome evaluate(const Alive& /*alive*/, const ExpectationContext& context) {
    const std::string expected = "the system still runs at the end";
    const auto& end = context.evidence.system;
    if (end && !end->was_stopped) {
        return {
            .expected = expected, .observed = "it " + describe(*end), .symptom = describe(*end)};
    }
    if (context.expectation.channel) {
        const bool is_file = context.scenario.channels[context.channel()].medium == Medium::file;
        return is_file || context.window.from ? evaluate(Appears{}, context)
                                              : rule_on_lasting_output(context);
    }
    return {.holds = end.has_value(), .expected = expected, .observed = "it ran to the end"};
}

Outcome evaluate(const Recovers& recovers, const ExpectationContext& context) {
    Outcome outcome{.holds = true,
                    .expected = "output again within " + format_duration(recovers.within)};
    Duration slowest{0};
    for (const Duration after : recovers.after) {
        std::optional<TimedRecord> first;
        context.each_selected([&](const TimedRecord& seen, const Record& /*record*/) {
            if (!first && seen.time >= after) {
                first = seen;
            }
        });
        if (!first || first->time - after > recovers.within + context.slack) {
            outcome.holds = false;
            outcome.observed = fmt::format("nothing from {} {}", format_duration(after),
                                           first ? "to " + format_duration(first->time) : "on");
            outcome.nearest = first ? to_string(*first) : context.nearest_record({.from = after});
            return outcome;
        }
        slowest = std::max(slowest, first->time - after);
    }
    outcome.observed = "after " + format_duration(slowest);
    return outcome;
}

Outcome evaluate(const ExitsWith& exits, const ExpectationContext& context) {
    const ProcessEnd& end = end_of_system(context);
    return {.holds = end.exit_status == exits.status,
            .expected = fmt::format("exit status {}", exits.status),
            .observed = "it " + describe(end) + (end.was_stopped ? " when it was stopped" : ""),
            .symptom = describe(end)};
}

Outcome evaluate(const PeakMemory& memory, const ExpectationContext& context) {
    const std::uint64_t peak = end_of_system(context).peak_memory_bytes;
    return {.holds = peak <= memory.most_bytes,
            .expected = "at most " + in_mebibytes(memory.most_bytes),
            .observed = in_mebibytes(peak),
            .symptom = "too much"};
}

}  // namespace northmark::scenarios
