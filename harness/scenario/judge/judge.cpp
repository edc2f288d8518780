#include "harness/scenario/judge/judge.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "harness/recordings/packet_writer.hpp"
#include "harness/scenario/judge/rulings.hpp"
#include "harness/selection/selected_packets.hpp"

namespace northmark::scenarios {
namespace {

std::vector<Editions> editions_by_channel(const Scenario& scenario, const Evidence& evidence) {
    std::vector<Editions> editions;
    for (ChannelIndex index = 0; index < scenario.channels.size(); ++index) {
        TimedPacketSource packets(evidence.channels[index].packets);
        editions.emplace_back(*scenario.catalog, scenario.channels[index].editions).survey(packets);
    }
    return editions;
}

Ruling rule_on_demand(const Hearing& hearing) {
    return std::visit([&](const auto& demand) { return rule_on(demand, hearing); },
                      hearing.expectation.demand);
}

/// Whether a failed expectation might have held, had the harness kept time.
bool is_explained_by_harness_delay(Hearing hearing) {
    constexpr Duration negligible = std::chrono::milliseconds{10};
    hearing.slack = hearing.evidence.harness_delay;
    if (hearing.slack <= negligible) {
        return false;
    }
    const auto later = [&](std::optional<Duration> time) {
        return time ? std::optional(*time + hearing.slack) : time;
    };
    const auto [from, until] = hearing.window;
    std::vector<Window> windows{hearing.window};
    // Where the window selects inputs, it goes by the time at which they really left.
    if (!hearing.window.is_open() && !hearing.expectation.input_channel()) {
        windows.insert(windows.end(), {{from, later(until)}, {later(from), later(until)}});
    }
    return std::ranges::any_of(windows, [&](const Window& window) {
        hearing.window = window;
        return rule_on_demand(hearing).holds;
    });
}

void require_whole_logs(const Hearing& hearing) {
    for (const auto channel : {hearing.expectation.channel, hearing.expectation.input_channel()}) {
        if (channel && hearing.evidence.channels[*channel].is_incomplete) {
            throw Error(
                fmt::format("not judged: {} carried more than is kept, and the rest was "
                            "evicted; raise 'keep' from {} bytes",
                            hearing.name_of(*channel), hearing.scenario.kept_bytes));
        }
    }
}

JudgedExpectation judge_one(const Hearing& hearing) {
    JudgedExpectation judged{.result = {.description = hearing.expectation.description,
                                        .line = hearing.expectation.place.line}};
    ExpectationResult& result = judged.result;
    try {
        require_whole_logs(hearing);
        Ruling ruling = rule_on_demand(hearing);
        result.expected = std::move(ruling.expected);
        result.observed = std::move(ruling.observed);
        result.check = std::move(ruling.check);
        result.latency = std::move(ruling.latency);
        if (ruling.holds) {
            result.outcome = TestOutcome::pass;
        } else if (is_explained_by_harness_delay(hearing)) {
            result.observed += fmt::format("\nthe harness ran {} late, which may explain it",
                                           format_duration(hearing.evidence.harness_delay));
        } else {
            result.outcome = TestOutcome::fail;
            result.nearest_record = std::move(ruling.nearest);
            judged.symptom = std::move(ruling.symptom);
        }
    } catch (const Error& error) {
        result.observed = error.what();
    }
    return judged;
}

bool write_golden(const std::string& path, const Hearing& hearing) {
    require_whole_logs(hearing);
    TimedPacketSource received(hearing.evidence.channels[hearing.channel()].packets,
                               hearing.evidence.start, hearing.window);
    SelectedPackets selected(received, hearing.editions[hearing.channel()],
                             hearing.expectation.selection);
    const Packet* packet = selected.next();
    if (packet == nullptr) {
        return false;
    }
    std::error_code left_to_the_writer;
    std::filesystem::create_directories(std::filesystem::path(path).parent_path(),
                                        left_to_the_writer);
    const auto writer = open_writer(path, {.inputs = hearing.scenario.recordings()});
    for (; packet != nullptr; packet = selected.next()) {
        writer->write(*packet);
    }
    writer->commit();
    return true;
}

}  // namespace

std::vector<JudgedExpectation> judge_expectations(const Scenario& scenario,
                                                  const Evidence& evidence) {
    std::vector<Editions> editions = editions_by_channel(scenario, evidence);
    std::vector<JudgedExpectation> judged;
    judged.reserve(scenario.expectations.size());
    for (const Expectation& expectation : scenario.expectations) {
        judged.push_back(
            judge_one({scenario, evidence, editions, expectation, expectation.window}));
    }
    return judged;
}

std::vector<std::string> update_golden_recordings(const Scenario& scenario,
                                                  const Evidence& evidence) {
    std::vector<Editions> editions = editions_by_channel(scenario, evidence);
    std::vector<std::string> written;
    for (const Expectation& expectation : scenario.expectations) {
        const Golden* golden = expectation.as<Golden>();
        if (golden != nullptr && write_golden(golden->path, {scenario, evidence, editions,
                                                             expectation, expectation.window})) {
            written.push_back(golden->path);
        }
    }
    return written;
}

}  // namespace northmark::scenarios
