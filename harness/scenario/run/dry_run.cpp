#include "harness/scenario/run/dry_run.hpp"

#include <fmt/core.h>

#include "harness/io/packet_writer.hpp"
#include "harness/scenario/expectations/channel_reader.hpp"
#include "harness/scenario/file/variables.hpp"
#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark::scenarios {
namespace {

/// Looks for an input with the fields that each expectation pairs by and compares.
class OriginSurvey {
public:
    explicit OriginSurvey(const Scenario& scenario) : scenario_(scenario) {
        for (const Channel& channel : scenario.channels) {
            editions_.emplace_back(*scenario.catalog, channel.editions);
        }
        for (const Expectation& expectation : scenario.expectations) {
            if (expectation.origin && !expectation.origin->input_key.empty()) {
                Search& search =
                    open_.emplace_back(Search{&*expectation.origin, expectation.origin->input_key});
                std::ranges::copy(expectation.origin->needed_fields,
                                  std::back_inserter(search.unseen));
            }
        }
    }

    void take(const ScheduledPacket& packet) {
        const auto look = [&](const Observed& observed) {
            for (Search& search : open_) {
                if (std::ranges::count(search.origin->channels, packet.stream) > 0 &&
                    search.origin->filter.admits(observed)) {
                    search.has_selected = true;
                    std::erase_if(search.unseen, [&](const FieldName& name) {
                        return !name.values_in(observed).empty();
                    });
                }
            }
            std::erase_if(open_, [](const Search& search) { return search.unseen.empty(); });
        };
        if (std::uint64_t lines = 0; !open_.empty()) {
            for_each_observed(scenario_.channels[packet.stream], {.payload = packet.payload},
                              packet.due, editions_[packet.stream], lines, look,
                              [](const Fault&, Category, Bytes) {});
        }
    }

    /// After the whole input.
    void require_all_found() const {
        for (const Search& search : open_) {
            const Channel& input = scenario_.channels[search.origin->channels.front()];
            search.origin->place.fail(fmt::format(
                "no {} that is sent on {}{} has {}", input.carries_text() ? "line" : "record",
                input.name, search.has_selected ? "" : " is selected, so none",
                search.unseen.front().text));
        }
    }

private:
    struct Search {
        const Origin* origin;
        std::vector<FieldName> unseen;
        bool has_selected = false;
    };

    const Scenario& scenario_;
    std::vector<Editions> editions_;
    std::vector<Search> open_;
};

bool is_input_file(const Channel& channel) {
    return channel.medium == Medium::file && channel.direction == Direction::send;
}

}  // namespace

InputPlan dry_run(const Scenario& scenario, RunInput& input, const std::string& scratch) {
    InputPlan plan{.input_end = scenario.duration.value_or(Duration{0})};
    std::map<ChannelIndex, std::unique_ptr<PacketWriter>> files;
    for (ChannelIndex index = 0; index < scenario.channels.size() && !scratch.empty(); ++index) {
        if (const Channel& channel = scenario.channels[index]; is_input_file(channel)) {
            files[index] = open_writer(path_of(channel, scratch), {.container = channel.container});
        }
    }
    plan.filed = files.empty() ? nullptr : std::make_unique<PacketSpool>();
    const CaptureTime start = std::chrono::system_clock::now();
    input.rewind();
    input.begin(start, nullptr);
    OriginSurvey survey(scenario);
    std::uint64_t packets = 0;
    for (ScheduledPacket packet; plan.is_whole && input.next(packet);) {
        if (interrupted()) {
            throw Error("interrupted");
        }
        survey.take(packet);
        if (!is_input_file(scenario.channels[packet.stream])) {
            plan.input_end = std::max(plan.input_end, packet.due);
        } else if (plan.filed) {
            files[packet.stream]->write(
                {.number = packets + 1, .time = start + packet.due, .payload = packet.payload});
            plan.filed->add(packet.stream, packet.due, packet.payload);
        }
        plan.is_whole = ++packets < most_packets_in_dry_run || plan.filed;
    }
    for (const auto& [index, file] : files) {
        file->commit();
    }
    if (plan.is_whole) {
        survey.require_all_found();
    }
    plan.foreseen_end = plan.is_whole || scenario.duration ? plan.input_end : input.foreseen_end();
    const Duration needed = least_listening(scenario, plan.input_end);
    if (scenario.timeout && needed >= *scenario.timeout) {
        throw Error(fmt::format("the streams and deadlines take {}{}, but the timeout is {}",
                                plan.is_whole ? "" : "over ", format_duration(needed),
                                format_duration(*scenario.timeout)));
    }
    return plan;
}

Duration least_listening(const Scenario& scenario, Duration input_end) {
    Duration end =
        std::max(input_end, scenario.actions.empty() ? Duration{0} : scenario.actions.back().at);
    for (const Expectation& expectation : scenario.expectations) {
        end = std::max({end, expectation.deadline, input_end + expectation.after_input});
    }
    return end;
}

}  // namespace northmark::scenarios
