#pragma once

#include <deque>

#include "harness/scenario/expectations/evaluation.hpp"
#include "harness/scenario/expectations/redundant_inputs.hpp"

namespace northmark::scenarios {

struct EvaluatedExpectation {
    ExpectationResult result;
    /// Equal for two runs that fail in the same way. Empty where less input would fail anyway, as
    /// with a count that is too low.
    std::string symptom;
};

/// An expectation that can no longer hold.
struct EarlyFailure {
    std::string description;
    std::string observed;
};

struct ExpectationCounts {
    std::size_t met = 0;
    std::size_t failed = 0;
    std::size_t open = 0;
};

/// Takes the traffic of a run in order of time, and gives it to each expectation. It looks at no
/// clock, socket or process.
class Evaluator {
public:
    /// `scenario` must outlive it.
    Evaluator(const Scenario& scenario, RunFacts facts, bool updates_golden = false);
    Evaluator(const Evaluator&) = delete;
    Evaluator& operator=(const Evaluator&) = delete;

    /// The caller keeps them up to date.
    [[nodiscard]] RunFacts& facts() { return facts_; }

    /// Lets an early packet help to detect editions, before any is taken.
    void preview(ChannelIndex channel, Bytes payload);
    void take(ChannelIndex channel, Duration time, Bytes payload,
              const std::optional<Flow>& flow = {});

    /// Those that have become certain since the last call. All before `now` has been taken.
    [[nodiscard]] std::vector<EarlyFailure> new_failures(Duration now);
    [[nodiscard]] ExpectationCounts counts() const;
    [[nodiscard]] std::uint64_t packets_on(ChannelIndex channel) const {
        return channels_[channel].packets;
    }

    /// For a run that was seen to its end.
    [[nodiscard]] std::vector<EvaluatedExpectation> finish();
    /// For one that was cut short: what is not yet certain is skipped, with its state so far.
    [[nodiscard]] std::vector<EvaluatedExpectation> finish_early();
    /// After `finish`: keeps the golden recordings that were written. Returns a note for each, and
    /// for each edition that is in doubt.
    std::vector<std::string> commit();

private:
    struct Slot {
        ExpectationContext context;
        std::unique_ptr<Evaluation> evaluation;
        std::string error;  ///< Once set, it gets nothing more.
        bool has_failed = false;
        bool has_selected = false;
        std::pair<double, Duration> least_distance;
        std::string damage;  ///< The first output that may hide a selected record.
        RedundantInputs redundant;
    };
    struct ChannelState {
        std::vector<Slot*> slots;
        std::uint64_t packets = 0;
        std::uint64_t lines = 0;
    };

    void take_input(ChannelIndex channel, const Packet& packet, Duration time);
    void take_output(ChannelIndex channel, const Packet& packet, Duration time);
    static void take_output(Slot& slot, const Observed& observed);
    [[nodiscard]] EvaluatedExpectation finish(Slot& slot) const;

    const Scenario& scenario_;
    RunFacts facts_;
    std::vector<Editions> editions_;
    std::deque<Slot> slots_;
    std::vector<ChannelState> channels_;
};

}  // namespace northmark::scenarios
