#include <fmt/core.h>

#include "harness/scenario/judge/rulings.hpp"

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

}  // namespace

Ruling rule_on(const Alive& /*alive*/, const Hearing& hearing) {
    const std::string expected = "the system still runs at the end";
    const auto& end = hearing.evidence.system;
    if (end && !end->was_stopped) {
        return {
            .expected = expected, .observed = "it " + describe(*end), .symptom = describe(*end)};
    }
    if (hearing.expectation.channel) {
        return rule_on(Appears{}, hearing);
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
