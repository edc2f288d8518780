#include "harness/scenario/expectations/paired_evaluation.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// The tables and lists take about this much for each record that waits.
constexpr std::size_t pairing_overhead = 256;

bool have_same_octets(const Kept& left, const Kept& right) {
    return are_same_octets(left.octets(), right.octets());
}

}  // namespace

std::optional<std::uint64_t> PairedEvaluation::key_hash(const std::vector<FieldName>& key,
                                                        const Observed& observed) const {
    if (key.empty()) {
        return hash_of(observed);
    }
    const auto text = key_of(key, observed);
    return text ? std::optional(std::hash<std::string>{}(*text)) : std::nullopt;
}

/// Sending is timed by the harness and arriving by the kernel, whose clocks differ a little.
bool PairedEvaluation::may_follow(const Kept& input, Duration output_time) const {
    return context().channel().medium == Medium::file ||
           output_time + std::chrono::microseconds{100} >= input.time();
}

void PairedEvaluation::report(const Transit& transit) {
    if (window().contains((transit.input != nullptr ? transit.input : transit.output)->time())) {
        take_transit(transit);
    }
}

void PairedEvaluation::take_input(const Observed& observed, bool is_selected) {
    const auto key = key_hash(context().expectation.origin->input_key, observed);
    if (key && !is_selected) {
        if (unselected_.front().size() == remembered_inputs) {
            unselected_.back() = std::exchange(unselected_.front(), {});
        }
        unselected_.front().insert(*key);
    } else if (key) {
        KeyState* const* known = states_.find(*key);
        KeyState& state = known != nullptr ? **known : waiting_.emplace_back();
        if (known == nullptr) {
            state.key = *key;
            state.place = std::prev(waiting_.end());
            states_.add(*key, &state);
        }
        held_octets_ += state.inputs.emplace_back(observed).footprint() + pairing_overhead;
        state.had_overlap = state.had_overlap || state.inputs.size() > 1;
        file(state);
        while (held_octets_ > context().scenario.kept_bytes) {
            give_up_oldest();
        }
    }
}

void PairedEvaluation::take_output(const Observed& observed) {
    const auto key = key_hash(context().expectation.origin->output_key, observed);
    if (!key) {
        return;
    }
    Kept output(observed);
    KeyState* const* known = states_.find(*key);
    KeyState* state = known != nullptr ? *known : nullptr;
    if (state != nullptr && pair_by_octets(*state, output)) {
        file(*state);
        return;
    }
    const std::size_t next = state == nullptr ? 0 : state->given_up + state->outputs.size();
    if (state != nullptr && next < state->inputs.size() &&
        may_follow(state->inputs[next], observed.time)) {
        if (state->inputs.size() == 1) {
            report({&state->inputs.front(), &output});
            held_octets_ -= state->inputs.front().footprint() + pairing_overhead;
            state->last_paired = std::move(state->inputs.front());
            state->inputs.clear();
            file(*state);
            return;
        }
        held_octets_ += state->outputs.emplace_back(std::move(output)).footprint();
        if (next + 1 == state->inputs.size()) {
            pair_in_order(*state, false);
            file(*state);
        }
    } else if (state != nullptr && state->last_paired) {
        has_given_up_ = has_given_up_ || has_dropped_input_;
        report({&*state->last_paired, &output, true, state->had_overlap});
    } else if (!unselected_.front().contains(*key) && !unselected_.back().contains(*key)) {
        has_given_up_ = has_given_up_ || has_dropped_input_;
        report({.output = &output});
    }
}

/// A relay leaves no doubt about which input an output belongs to, even where keys repeat.
bool PairedEvaluation::pair_by_octets(KeyState& state, const Kept& output) {
    constexpr std::size_t most_searched = 256;
    if (context().expectation.origin->input_key.empty() || !state.outputs.empty()) {
        return false;
    }
    const auto searched = std::span(state.inputs.data(), state.inputs.size())
                              .last(std::min(state.inputs.size() - state.given_up, most_searched));
    const auto is_same = [&](const Kept& input) {
        return have_same_octets(input, output) && may_follow(input, output.time());
    };
    const auto matches = std::ranges::count_if(searched, is_same);
    if (matches == 0 && state.last_paired && is_same(*state.last_paired)) {
        report({&*state.last_paired, &output, true});
        return true;
    }
    if (matches != 1) {
        return false;
    }
    const auto input =
        state.inputs.end() - (searched.end() - std::ranges::find_if(searched, is_same));
    report({&*input, &output});
    held_octets_ -= input->footprint() + pairing_overhead;
    state.last_paired = std::move(*input);
    state.inputs.erase(input);
    return true;
}

void PairedEvaluation::pair_in_order(KeyState& state, bool is_doubtful) {
    auto input =
        state.inputs.begin() + static_cast<std::ptrdiff_t>(std::exchange(state.given_up, 0));
    for (const Kept& output : state.outputs) {
        report({&*input, &output, false, is_doubtful});
        held_octets_ -= input->footprint() + pairing_overhead + output.footprint();
        state.last_paired = std::move(*input++);
    }
    state.inputs.erase(state.inputs.begin(), input);
    state.outputs = {};
}

void PairedEvaluation::pair_backwards(KeyState& state) {
    const auto inputs = std::span(state.inputs.data(), state.inputs.size()).subspan(state.given_up);
    std::vector<const Kept*> outputs(inputs.size());
    auto output = state.outputs.rbegin();
    for (std::size_t index = inputs.size(); index-- > 0 && output != state.outputs.rend();) {
        if (may_follow(inputs[index], output->time())) {
            outputs[index] = &*output++;
        }
    }
    for (std::size_t index = 0; index < inputs.size(); ++index) {
        report({&inputs[index], outputs[index], false, outputs[index] != nullptr});
    }
}

/// Moves the key to the list that it belongs in, and forgets the oldest that are settled.
void PairedEvaluation::file(KeyState& state) {
    const bool is_waiting = state.inputs.size() > state.given_up;
    if (is_waiting != state.is_waiting) {
        std::list<KeyState>& list = is_waiting ? waiting_ : settled_;
        list.splice(list.end(), is_waiting ? settled_ : waiting_, state.place);
        state.is_waiting = is_waiting;
    }
    if (!is_waiting) {
        state.inputs.clear();
        state.inputs.shrink_to_fit();
        state.given_up = 0;
    }
    if (settled_.size() > remembered_inputs) {
        states_.remove(settled_.front().key);
        settled_.pop_front();
    }
}

/// An input that is dropped counts as lost. That is right unless an output without an input
/// follows.
void PairedEvaluation::give_up_oldest() {
    KeyState& state = waiting_.front();
    if (state.outputs.empty()) {
        const Kept& input = state.inputs[state.given_up++];
        report({.input = &input});
        held_octets_ -= input.footprint() + pairing_overhead;
        has_dropped_input_ = true;
        if (state.given_up * 2 > state.inputs.size()) {
            pair_in_order(state, false);
        }
    } else {
        has_given_up_ = true;
        pair_in_order(state, true);
    }
    waiting_.splice(waiting_.end(), waiting_, state.place);
    file(state);
}

Outcome PairedEvaluation::finish() {
    for (KeyState& state : waiting_) {
        pair_backwards(state);
    }
    Outcome outcome = conclude();
    if (has_given_up_) {
        context().refuse_to_keep(
            "too many records waited for their output. If keys repeat, add a time of day to 'key'");
    }
    return outcome;
}

Outcome PairedEvaluation::nothing_paired(std::string expected, std::uint64_t sent) const {
    const Origin& origin = *context().expectation.origin;
    const Channel& input = context().scenario.channels[origin.channels.front()];
    const std::string_view noun = input.carries_text() ? "line" : "record";
    if (sent == 0) {
        throw Error(fmt::format("no {} on {} is selected{}", noun, input.name,
                                origin.input_key.empty() ? "" : " and has the key"));
    }
    Outcome outcome = context().nothing_matched(std::move(expected));
    if (context().has_decoded_any || context().packets == 0) {
        outcome.observed = fmt::format("none of {} on {} came out on {}{}", counted(sent, noun),
                                       input.name, context().channel().name,
                                       origin.input_key.empty() && context().packets > 0
                                           ? " unchanged; a 'key' pairs by fields"
                                           : "");
    }
    outcome.symptom = "lost";
    return outcome;
}

}  // namespace northmark::scenarios
