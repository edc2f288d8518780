#include "harness/scenario/expectations/evaluation.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "harness/io/packet_writer.hpp"
#include "harness/records/record_loop.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "harness/support/interrupt.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// Evaluating takes memory for each record, and a flood of tiny ones fits in what is kept.
std::uint64_t most_evaluated_records(const Scenario& scenario) {
    constexpr std::uint64_t kept_bytes_for_each = 32;
    return scenario.kept_bytes / kept_bytes_for_each;
}

bool has_more_records(const TimedPackets& log, Editions editions, std::uint64_t most) {
    TimedPacketSource packets(log);
    std::uint64_t records = 0;
    for (const Packet* packet = nullptr; records <= most && (packet = packets.next()) != nullptr;) {
        for_each_record(
            *packet, editions, [&](const Record&) { ++records; },
            [&](const Fault&, Category, Bytes) { ++records; });
    }
    return records > most;
}

/// Why the channel cannot be checked. Empty if it can.
std::string excess_on(ChannelIndex index, const Scenario& scenario, const Evidence& evidence) {
    const Channel& channel = scenario.channels[index];
    const ChannelLog& log = evidence.channels[index];
    if (log.is_incomplete) {
        return channel.name + " carried more than is kept, and the rest was evicted";
    }
    const std::uint64_t most = most_evaluated_records(scenario);
    if (has_more_records(log.packets, Editions(*scenario.catalog, channel.editions), most)) {
        return fmt::format("{} carried more than {}", channel.name, counted(most, "record"));
    }
    return "";
}

/// What all expectations need to know of the channels.
class ChannelSurvey {
public:
    ChannelSurvey(const Scenario& scenario, const Evidence& evidence)
        : scenario_(scenario), evidence_(evidence) {
        for (ChannelIndex index = 0; index < scenario.channels.size(); ++index) {
            Editions& editions =
                editions_.emplace_back(*scenario.catalog, scenario.channels[index].editions);
            if (excesses_.emplace_back(excess_on(index, scenario, evidence)).empty()) {
                TimedPacketSource packets(evidence.channels[index].packets);
                editions.survey(packets);
            }
        }
    }

    /// Throws `Error` if a channel that it needs carried too much.
    ExpectationContext context_of(const Expectation& expectation) {
        for (const auto channel : {expectation.channel, expectation.input_channel()}) {
            if (channel && !excesses_[*channel].empty()) {
                throw Error(fmt::format("not checked: {}; raise 'keep' from {} bytes",
                                        excesses_[*channel], with_commas(scenario_.kept_bytes)));
            }
        }
        return {scenario_, evidence_, editions_, expectation, expectation.window};
    }

private:
    const Scenario& scenario_;
    const Evidence& evidence_;
    std::vector<Editions> editions_;
    std::vector<std::string> excesses_;
};

Outcome evaluate_kind(const ExpectationContext& context) {
    return std::visit([&](const auto& kind) { return evaluate(kind, context); },
                      context.expectation.kind);
}

/// Whether a failed expectation might have held, had the harness kept time.
bool is_explained_by_harness_delay(ExpectationContext context) {
    constexpr Duration negligible = std::chrono::milliseconds{10};
    context.slack = context.evidence.harness_delay;
    if (context.slack <= negligible) {
        return false;
    }
    const auto later = [&](std::optional<Duration> time) {
        return time ? std::optional(*time + context.slack) : time;
    };
    const auto [from, until] = context.window;
    std::vector<Window> windows{context.window};
    // Where the window selects inputs, it goes by the time at which they really left.
    if (!context.window.is_open() && !context.expectation.input_channel()) {
        windows.insert(windows.end(), {{from, later(until)}, {later(from), later(until)}});
    }
    return std::ranges::any_of(windows, [&](const Window& window) {
        context.window = window;
        return evaluate_kind(context).holds;
    });
}

EvaluatedExpectation check_one(const Expectation& expectation, ChannelSurvey& survey) {
    EvaluatedExpectation judged{
        .result = {.description = expectation.description, .line = expectation.place.line}};
    ExpectationResult& result = judged.result;
    try {
        if (interrupted()) {
            throw Error("interrupted");
        }
        const ExpectationContext context = survey.context_of(expectation);
        Outcome outcome = evaluate_kind(context);
        result.expected = std::move(outcome.expected);
        result.observed = std::move(outcome.observed);
        result.check = std::move(outcome.check);
        result.latency = std::move(outcome.latency);
        if (outcome.holds) {
            result.outcome = TestOutcome::pass;
        } else if (is_explained_by_harness_delay(context)) {
            result.observed += fmt::format("\nthe harness ran {} late, which may explain it",
                                           format_duration(context.evidence.harness_delay));
        } else {
            result.outcome = TestOutcome::fail;
            result.nearest_record = std::move(outcome.nearest);
            judged.symptom = std::move(outcome.symptom);
        }
    } catch (const Error& error) {
        result.observed = error.what();
    }
    return judged;
}

bool write_golden(const std::string& path, const ExpectationContext& context) {
    TimedPacketSource received(context.evidence.channels[context.channel()].packets,
                               context.evidence.start, context.window);
    SelectedPackets selected(received, context.editions[context.channel()],
                             context.expectation.selection);
    const Packet* packet = selected.next();
    if (packet == nullptr) {
        return false;
    }
    std::error_code left_to_the_writer;
    std::filesystem::create_directories(std::filesystem::path(path).parent_path(),
                                        left_to_the_writer);
    const auto writer = open_writer(path, {.inputs = context.scenario.recordings()});
    for (; packet != nullptr; packet = selected.next()) {
        writer->write(*packet);
    }
    writer->commit();
    return true;
}

}  // namespace

std::vector<EvaluatedExpectation> evaluate_expectations(const Scenario& scenario,
                                                        const Evidence& evidence) {
    ChannelSurvey survey(scenario, evidence);
    std::vector<EvaluatedExpectation> judged;
    judged.reserve(scenario.expectations.size());
    for (const Expectation& expectation : scenario.expectations) {
        judged.push_back(check_one(expectation, survey));
    }
    return judged;
}

std::vector<std::string> update_golden_recordings(const Scenario& scenario,
                                                  const Evidence& evidence) {
    ChannelSurvey survey(scenario, evidence);
    std::vector<std::string> written;
    for (const Expectation& expectation : scenario.expectations) {
        const Golden* golden = expectation.as<Golden>();
        if (golden != nullptr && write_golden(golden->path, survey.context_of(expectation))) {
            written.push_back(golden->path);
        }
    }
    return written;
}

}  // namespace northmark::scenarios
