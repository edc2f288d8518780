#include <fmt/core.h>

#include "harness/scenario/expectations/outcomes.hpp"

namespace northmark::scenarios {
namespace {

std::string in_mebibytes(std::uint64_t bytes) {
    return fmt::format("{:.1f} MiB", static_cast<double>(bytes) / (1 << 20));
}

const ProcessEnd& end_of_system(const Hearing& hearing) {
    if (!hearing.evidence.system) {
        throw Error("no system was started");
    }
    return *hearing.evidence.system;
}

/// Output that has kept coming may pause at the end about as long as it ever did before.
Ruling rule_on_lasting_output(const Hearing& hearing) {
    const Duration end = hearing.window.until.value_or(hearing.evidence.input_end);
    const std::string expected = "output up to " + format_duration(end);
    std::optional<Sighting> last;
    Duration longest_pause{0};
    hearing.each_selected([&](const Sighting& sighting, const Record& /*record*/) {
        longest_pause = std::max(longest_pause, sighting.time - last.value_or(sighting).time);
        last = sighting;
    });
    if (!last) {
        return hearing.nothing_matched(expected);
    }
    return {
        .holds = end - last->time <= 2 * longest_pause + hearing.scenario.settle + hearing.slack,
        .expected = expected,
        .observed = "the last record came at " + format_duration(last->time),
        .nearest = to_string(*last)};
}

}  // namespace

Ruling rule_on(const Alive& /*alive*/, const Hearing& hearing) {
    const std::string expected = "the system still runs at the end";
    const auto& end = hearing.evidence.system;
    if (end && !end->was_stopped) {
        return {
            .expected = expected, .observed = "it " + describe(*end), .symptom = describe(*end)};
    }
    if (hearing.expectation.channel) {
        const bool is_file = hearing.scenario.channels[hearing.channel()].medium == Medium::file;
        return is_file || hearing.window.from ? rule_on(Appears{}, hearing)
                                              : rule_on_lasting_output(hearing);
    }
    return {.holds = end.has_value(), .expected = expected, .observed = "it ran to the end"};
}

Ruling rule_on(const Recovers& recovers, const Hearing& hearing) {
    Ruling ruling{.holds = true,
                  .expected = "output again within " + format_duration(recovers.within)};
    Duration slowest{0};
    for (const Duration after : recovers.after) {
        std::optional<Sighting> first;
        hearing.each_selected([&](const Sighting& sighting, const Record& /*record*/) {
            if (!first && sighting.time >= after) {
                first = sighting;
            }
        });
        if (!first || first->time - after > recovers.within + hearing.slack) {
            ruling.holds = false;
            ruling.observed = fmt::format("nothing from {} {}", format_duration(after),
                                          first ? "to " + format_duration(first->time) : "on");
            ruling.nearest = first ? to_string(*first) : hearing.nearest_record({.from = after});
            return ruling;
        }
        slowest = std::max(slowest, first->time - after);
    }
    ruling.observed = "after " + format_duration(slowest);
    return ruling;
}

Ruling rule_on(const ExitsWith& exits, const Hearing& hearing) {
    const ProcessEnd& end = end_of_system(hearing);
    return {.holds = end.exit_status == exits.status,
            .expected = fmt::format("exit status {}", exits.status),
            .observed = "it " + describe(end) + (end.was_stopped ? " when it was stopped" : ""),
            .symptom = describe(end)};
}

Ruling rule_on(const PeakMemory& memory, const Hearing& hearing) {
    const std::uint64_t peak = end_of_system(hearing).peak_memory_bytes;
    return {.holds = peak <= memory.most_bytes,
            .expected = "at most " + in_mebibytes(memory.most_bytes),
            .observed = in_mebibytes(peak),
            .symptom = "too much"};
}

}  // namespace northmark::scenarios
