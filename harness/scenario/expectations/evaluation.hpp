#pragma once

#include "harness/records/editions/editions.hpp"
#include "harness/scenario/model/run_facts.hpp"
#include "harness/scenario/model/scenario.hpp"
#include "reports/model/run_result.hpp"

namespace northmark::scenarios {

struct Outcome {
    bool holds = false;
    std::string expected;
    std::string observed;
    std::string nearest;
    std::string symptom;  ///< See `EvaluatedExpectation`.
    std::optional<CheckResult> check;
    std::optional<LatencySummary> latency;
    std::optional<EvaluationResult> evaluation;
    bool is_unproved =
        false;  ///< Nothing is wrong, but there were too few samples to say that it holds.
};

/// What one expectation knows of its run. The `Evaluator` keeps it up to date.
struct ExpectationContext {
    const Scenario& scenario;
    const Expectation& expectation;
    const RunFacts& facts;
    std::vector<Editions>& editions;  ///< For each channel.
    bool updates_golden = false;

    // Of the expectation's channel.
    std::uint64_t packets = 0;
    std::uint64_t undecodable_packets = 0;
    bool has_decoded_any = false;
    std::optional<Kept> nearest;  ///< To being selected within the window, while nothing is.

    [[nodiscard]] const Channel& channel() const { return scenario.channels[*expectation.channel]; }
    /// "record" or "line".
    [[nodiscard]] std::string_view noun() const {
        return channel().carries_text() ? "line" : "record";
    }
    [[nodiscard]] Outcome nothing_matched(std::string expected) const;
    /// The error of an expectation that would have to hold more than `keep` allows.
    [[noreturn]] void refuse_to_keep(std::string_view what) const;
};

/// The state machine of one expectation. It takes what was sent and received in order of time,
/// keeps only what is in flight, and looks at no clock, socket or process. Any call may throw
/// `Error`, which makes the expectation an error.
class Evaluation {
public:
    virtual ~Evaluation() = default;

    /// `context` must outlive it.
    void begin(const ExpectationContext& context) {
        context_ = &context;
        prepare();
    }

    /// An early packet of the output, before it is taken. It helps to detect editions.
    virtual void preview(const Packet& /*packet*/) {}

    // Of the origin's channels.
    virtual void take_input_packet(const Packet& /*packet*/) {}
    virtual void take_input(const Observed& /*observed*/, bool /*is_selected*/) {}
    virtual void take_undecodable_input(Duration /*time*/, const ComparedRecord& /*octets*/) {}

    /// Every packet of the output, before its records.
    virtual void take_output_packet(const Packet& /*packet*/, Duration /*time*/) {}
    /// Each selected record or line, also outside the window.
    virtual void take_output(const Observed& observed) {
        if (window().contains(observed.time)) {
            take(observed);
        }
    }

    /// What is wrong, in one line, once nothing that is still to come can make it hold. All that
    /// came before `now` has been taken.
    [[nodiscard]] virtual std::optional<std::string> certain_failure(Duration /*now*/) {
        return std::nullopt;
    }
    /// Whether nothing that is still to come can make it fail.
    [[nodiscard]] virtual bool is_met() const { return false; }

    /// Called once, when all has been taken.
    [[nodiscard]] virtual Outcome finish() = 0;
    /// After a `finish` that failed: whether it might have held with `slack` more time.
    [[nodiscard]] virtual bool holds_with(Duration /*slack*/) const { return false; }
    /// After a run without a fault: keeps what it has written, and returns a note on that.
    virtual std::string commit() { return ""; }

protected:
    virtual void prepare() {}
    /// Each selected record or line within the window.
    virtual void take(const Observed& /*observed*/) {}

    [[nodiscard]] const ExpectationContext& context() const { return *context_; }
    [[nodiscard]] const Window& window() const { return context_->expectation.window; }
    /// `until`, or else the end of the streams.
    [[nodiscard]] Duration window_end() const {
        return window().until.value_or(context_->facts.input_end);
    }
    /// How late the harness may be without the run being an error.
    [[nodiscard]] Duration allowed_delay() const {
        return std::min<Duration>(context_->scenario.max_lateness, std::chrono::seconds{1});
    }
    /// Whether a record at `time` might have come before the window, had the harness kept time.
    [[nodiscard]] bool is_just_after_from(Duration time, Duration slack) const {
        return window().from && time < *window().from + slack;
    }

private:
    const ExpectationContext* context_ = nullptr;
};

}  // namespace northmark::scenarios
