#include "harness/scenario/expectations/evaluator.hpp"

#include <fmt/core.h>

#include "harness/scenario/expectations/channel_reader.hpp"
#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// An expectation that throws is an error, and does not stop the others.
template <typename Slot, typename Call>
void unless_broken(Slot& slot, const Call& call) {
    try {
        if (slot.error.empty()) {
            call(*slot.evaluation);
        }
    } catch (const Error& error) {
        slot.error = error.what();
    }
}

/// How far a record is from being selected, and then from lying within the window.
std::pair<double, Duration> distance_from(const Expectation& expectation, const Observed& observed,
                                          bool is_selected) {
    constexpr double other_sender = 1000;
    const Window& window = expectation.window;
    const Selection& selection = expectation.filter.selection;
    double distance = is_selected ? 0 : 1;
    if (!is_selected && observed.record != nullptr) {
        const Selection senders{.categories = selection.categories, .sources = selection.sources};
        distance = (senders.admits(*observed.record) ? 0 : other_sender) +
                   (selection.where ? selection.where->distance(*observed.record) : 0);
    }
    return {distance, std::max({Duration{0}, window.from.value_or(observed.time) - observed.time,
                                observed.time - window.until.value_or(observed.time)})};
}

}  // namespace

Evaluator::Evaluator(const Scenario& scenario, RunFacts facts, bool updates_golden)
    : scenario_(scenario), facts_(std::move(facts)), channels_(scenario.channels.size()) {
    for (const Channel& channel : scenario.channels) {
        editions_.emplace_back(*scenario.catalog, channel.editions);
    }
    for (const Expectation& expectation : scenario.expectations) {
        Slot& slot = slots_.emplace_back(
            Slot{{scenario, expectation, facts_, editions_, updates_golden}, expectation.start()});
        unless_broken(slot, [&](Evaluation& evaluation) { evaluation.begin(slot.context); });
        if (expectation.channel) {
            channels_[*expectation.channel].slots.push_back(&slot);
        }
        if (expectation.origin) {
            for (const ChannelIndex input : expectation.origin->channels) {
                channels_[input].slots.push_back(&slot);
            }
        }
    }
}

void Evaluator::preview(ChannelIndex channel, Bytes payload) {
    if (scenario_.channels[channel].content != ChannelContent::asterix) {
        return;
    }
    const Packet packet{.payload = payload};
    editions_[channel].observe(packet);
    for (Slot* slot : channels_[channel].slots) {
        if (slot->context.expectation.channel == channel) {
            unless_broken(*slot, [&](Evaluation& evaluation) { evaluation.preview(packet); });
        }
    }
}

void Evaluator::take(ChannelIndex channel, Duration time, Bytes payload,
                     const std::optional<Flow>& flow) {
    Packet packet{.number = ++channels_[channel].packets, .payload = payload, .flow = flow};
    // A file holds no time at which the system read or wrote a packet.
    if (scenario_.channels[channel].medium == Medium::file) {
        time = Duration{0};
    } else {
        packet.time = facts_.start + time;
    }
    if (channels_[channel].slots.empty()) {
        return;
    }
    if (scenario_.channels[channel].direction == Direction::send) {
        take_input(channel, packet, time);
    } else {
        take_output(channel, packet, time);
    }
}

void Evaluator::take_input(ChannelIndex channel, const Packet& packet, Duration time) {
    ChannelState& state = channels_[channel];
    for (Slot* slot : state.slots) {
        unless_broken(*slot, [&](Evaluation& evaluation) { evaluation.take_input_packet(packet); });
    }
    const auto take_record = [&](const Observed& observed) {
        for (Slot* slot : state.slots) {
            const Origin& origin = *slot->context.expectation.origin;
            if (origin.channels.size() == 1 ||
                !slot->redundant.is_copy(channel, hash_of(observed), time)) {
                unless_broken(*slot, [&](Evaluation& evaluation) {
                    evaluation.take_input(observed, origin.filter.admits(observed));
                });
            }
        }
    };
    const auto take_octets = [&](const Fault& /*fault*/, Category category, Bytes octets) {
        const ComparedRecord copy(
            {packet.number, static_cast<std::uint64_t>(octets.data() - packet.payload.data())},
            category, octets);
        for (Slot* slot : state.slots) {
            if (slot->context.expectation.origin->channels.size() == 1 ||
                !slot->redundant.is_copy(channel, std::hash<std::string>{}(to_hex(octets)), time)) {
                unless_broken(*slot, [&](Evaluation& evaluation) {
                    evaluation.take_undecodable_input(time, copy);
                });
            }
        }
    };
    for_each_observed(scenario_.channels[channel], packet, time, editions_[channel], state.lines,
                      take_record, take_octets);
}

void Evaluator::take_output(ChannelIndex channel, const Packet& packet, Duration time) {
    ChannelState& state = channels_[channel];
    for (Slot* slot : state.slots) {
        unless_broken(*slot,
                      [&](Evaluation& evaluation) { evaluation.take_output_packet(packet, time); });
    }
    bool is_undecodable = false;
    const auto take_record = [&](const Observed& observed) {
        for (Slot* slot : state.slots) {
            take_output(*slot, observed);
        }
    };
    const auto take_octets = [&](const Fault& fault, Category category, Bytes octets) {
        is_undecodable = true;
        for (Slot* slot : state.slots) {
            const Expectation& expectation = slot->context.expectation;
            if (slot->damage.empty() && !octets.empty() && expectation.window.contains(time) &&
                expectation.filter.selection.admits_damage(category, std::nullopt)) {
                slot->damage = fmt::format("packet {} cannot be decoded ({}), and may hide records",
                                           packet.number, info(fault.rule).id);
            }
        }
    };
    for_each_observed(scenario_.channels[channel], packet, time, editions_[channel], state.lines,
                      take_record, take_octets);
    for (Slot* slot : state.slots) {
        slot->context.packets =
            scenario_.channels[channel].carries_text() ? state.lines : state.packets;
        slot->context.undecodable_packets += is_undecodable ? 1 : 0;
    }
}

void Evaluator::take_output(Slot& slot, const Observed& observed) {
    const Expectation& expectation = slot.context.expectation;
    const bool is_selected = expectation.filter.admits(observed);
    slot.context.has_decoded_any = true;
    if (!slot.has_selected && expectation.needs_output) {
        const auto distance = distance_from(expectation, observed, is_selected);
        if (!slot.context.nearest || distance < slot.least_distance) {
            slot.context.nearest.emplace(observed);
            slot.least_distance = distance;
        }
        slot.has_selected = is_selected && expectation.window.contains(observed.time);
    }
    if (is_selected) {
        unless_broken(slot, [&](Evaluation& evaluation) { evaluation.take_output(observed); });
    }
}

std::vector<EarlyFailure> Evaluator::new_failures(Duration now) {
    std::vector<EarlyFailure> failures;
    for (Slot& slot : slots_) {
        const Expectation& expectation = slot.context.expectation;
        std::optional<std::string> failure;
        if (!slot.has_failed) {
            unless_broken(slot, [&](Evaluation& evaluation) {
                failure = expectation.claims_all && !slot.damage.empty()
                              ? slot.damage
                              : evaluation.certain_failure(now);
            });
        }
        if (failure) {
            slot.has_failed = true;
            failures.push_back({expectation.description, *failure});
        }
    }
    return failures;
}

ExpectationCounts Evaluator::counts() const {
    ExpectationCounts counts;
    for (const Slot& slot : slots_) {
        ++(slot.has_failed || !slot.error.empty() ? counts.failed
           : slot.evaluation->is_met()            ? counts.met
                                                  : counts.open);
    }
    return counts;
}

EvaluatedExpectation Evaluator::finish(Slot& slot) const {
    const Expectation& expectation = slot.context.expectation;
    Outcome outcome;
    unless_broken(slot, [&](Evaluation& evaluation) { outcome = evaluation.finish(); });
    if (outcome.holds && expectation.claims_all && !slot.damage.empty()) {
        outcome = {.expected = outcome.expected, .observed = slot.damage, .symptom = "undecodable"};
    }
    EvaluatedExpectation evaluated{
        .result = {.description = expectation.description,
                   .line = expectation.place.line,
                   .expected = std::move(outcome.expected),
                   .observed = slot.error.empty() ? std::move(outcome.observed) : slot.error,
                   .check = std::move(outcome.check),
                   .latency = std::move(outcome.latency),
                   .evaluation = std::move(outcome.evaluation)}};
    ExpectationResult& result = evaluated.result;
    constexpr Duration negligible = std::chrono::milliseconds{10};
    if (!slot.error.empty() || outcome.is_unproved) {
        result.outcome = TestOutcome::error;
    } else if (outcome.holds) {
        result.outcome = TestOutcome::pass;
    } else if (facts_.harness_delay > negligible && outcome.symptom != "undecodable" &&
               slot.evaluation->holds_with(facts_.harness_delay)) {
        result.observed += fmt::format("\nthe harness ran {} late, which may explain it",
                                       format_duration(facts_.harness_delay));
    } else {
        result.outcome = TestOutcome::fail;
        result.nearest_record = std::move(outcome.nearest);
        evaluated.symptom = std::move(outcome.symptom);
    }
    return evaluated;
}

std::vector<EvaluatedExpectation> Evaluator::finish() {
    std::vector<EvaluatedExpectation> all;
    bool is_loss_allowed = false;
    for (Slot& slot : slots_) {
        const TestOutcome outcome = all.emplace_back(finish(slot)).result.outcome;
        is_loss_allowed = is_loss_allowed ||
                          (slot.context.expectation.allows_loss && outcome == TestOutcome::pass);
    }
    for (std::size_t index = 0;
         index < all.size() && facts_.dropped_at_system > 0 && !is_loss_allowed; ++index) {
        ExpectationResult& result = all[index].result;
        if (scenario_.expectations[index].claims_all && result.outcome == TestOutcome::pass) {
            result.outcome = TestOutcome::fail;
            result.observed += fmt::format(
                "\nbut the system did not read {}, which may have broken it; a 'loss' with a 'max' "
                "allows for that",
                counted(facts_.dropped_at_system, "datagram"));
        }
    }
    return all;
}

std::vector<EvaluatedExpectation> Evaluator::finish_early() {
    std::vector<EvaluatedExpectation> all;
    for (Slot& slot : slots_) {
        const bool is_met = slot.error.empty() && slot.evaluation->is_met();
        EvaluatedExpectation& evaluated = all.emplace_back(finish(slot));
        ExpectationResult& result = evaluated.result;
        // That a process has died is certain too.
        const bool is_certain = slot.has_failed || (slot.context.expectation.kind == "alive" &&
                                                    !evaluated.symptom.empty());
        if (!is_met && !(is_certain && result.outcome == TestOutcome::fail)) {
            result.outcome = TestOutcome::skipped;
            result.observed.insert(0, "not finished; so far: ");
            evaluated.symptom.clear();
        }
    }
    return all;
}

std::vector<std::string> Evaluator::commit() {
    std::vector<std::string> notes;
    for (Slot& slot : slots_) {
        if (std::string note = slot.evaluation->commit(); !note.empty()) {
            notes.push_back(std::move(note));
        }
    }
    for (ChannelIndex channel = 0; channel < editions_.size(); ++channel) {
        for (const std::string& warning : edition_warnings(editions_[channel].choices())) {
            notes.push_back(scenario_.channels[channel].name + ": " + warning);
        }
    }
    return notes;
}

}  // namespace northmark::scenarios
