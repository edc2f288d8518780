#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// The kinds that are about the named system, or else about all.
class ProcessEvaluation : public Evaluation {
protected:
    /// The first outcome of `check(const SystemEnd&)` that does not hold, or else the last.
    template <typename Check>
    [[nodiscard]] Outcome for_each_system(Check check) const {
        const std::vector<SystemEnd>& ends = context().facts.systems;
        const std::optional<SystemIndex> named = context().expectation.system;
        std::optional<Outcome> outcome;
        for (SystemIndex index = 0; index < ends.size() && (!outcome || outcome->holds); ++index) {
            if (named.value_or(index) == index) {
                outcome = check(ends[index]);
                const std::string& name = context().scenario.systems[index].name;
                outcome->observed.insert(0, outcome->holds || name.empty() ? "" : name + ": ");
            }
        }
        if (!outcome) {
            throw Error("no system was started");
        }
        return *outcome;
    }

    /// One that an action has ended counts only where it is named.
    [[nodiscard]] bool is_excused(const SystemEnd& end) const {
        return end.by_action && !context().expectation.system;
    }
};

class Alive final : public ProcessEvaluation {
public:
    explicit Alive(const ExpectationText& text) { text.require_true(); }

    Outcome finish() override {
        if (!context().facts.systems.empty() || !context().expectation.channel) {
            Outcome outcome = for_each_system([&](const SystemEnd& end) {
                const std::string fault = is_excused(end) ? "" : fault_of(end);
                return Outcome{.holds = fault.empty(),
                               .expected = "the system still runs at the end",
                               .observed = fault.empty() ? "it ran to the end" : fault,
                               .symptom = fault};
            });
            if (!outcome.holds || !context().expectation.channel) {
                return outcome;
            }
        }
        const bool needs_one = context().channel().medium == Medium::file || window().from;
        const std::string expected = needs_one ? fmt::format("a matching {}", context().noun())
                                               : "output up to " + format_duration(window_end());
        if (!last_) {
            return context().nothing_matched(expected);
        }
        // Output that has kept coming may pause at the end about as long as it ever did before.
        shortfall_ = window_end() - last_->time() - 2 * longest_pause_ - context().scenario.settle;
        return {.holds = needs_one || *shortfall_ <= Duration{0},
                .expected = expected,
                .observed = fmt::format("the last {} came at {}", context().noun(),
                                        format_duration(last_->time())),
                .nearest = to_string(*last_)};
    }

    [[nodiscard]] bool holds_with(Duration slack) const override {
        return shortfall_ && *shortfall_ <= slack;
    }

private:
    [[nodiscard]] std::string fault_of(const SystemEnd& end) const {
        const ProcessEnd& process = end.process;
        if (end.by_action) {
            return "an action ended it, and none started it again";
        }
        if (!process.was_stopped) {
            return "it " + describe(process);
        }
        if (process.child_crash) {
            return "a child process of it was ended by " + describe_signal(*process.child_crash);
        }
        if (process.was_spinning) {
            return "it was in an endless loop, and had to be killed";
        }
        return process.was_killed && context().facts.has_unread_input
                   ? "it left input unread, and had to be killed"
                   : "";
    }

    void take(const Observed& observed) override {
        longest_pause_ =
            std::max(longest_pause_, observed.time - (last_ ? last_->time() : observed.time));
        last_.emplace(observed);
    }

    std::optional<Kept> last_;
    Duration longest_pause_{0};
    std::optional<Duration> shortfall_;
};

class ExitsWith final : public ProcessEvaluation {
public:
    explicit ExitsWith(const ExpectationText& text)
        : status_(static_cast<int>(text.node.integer(0, UINT8_MAX))) {}

    Outcome finish() override {
        return for_each_system([&](const SystemEnd& end) {
            return Outcome{.holds = end.process.exit_status == status_ ||
                                    (is_excused(end) && context().facts.systems.size() > 1),
                           .expected = fmt::format("exit status {}", status_),
                           .observed = "it " + describe(end.process) +
                                       (end.process.was_stopped ? " when it was stopped" : ""),
                           .symptom = describe(end.process)};
        });
    }

private:
    int status_;
};

class PeakMemory final : public ProcessEvaluation {
public:
    explicit PeakMemory(const ExpectationText& text) : most_bytes_(bytes_at(text.node)) {}

    Outcome finish() override {
        const auto in_mebibytes = [](std::uint64_t bytes) {
            return fmt::format("{:.1f} MiB", static_cast<double>(bytes) / (1 << 20));
        };
        std::uint64_t peak = 0;
        return for_each_system([&](const SystemEnd& end) {
            peak = std::max(peak, end.process.peak_memory_bytes);
            return Outcome{.holds = peak <= most_bytes_,
                           .expected = "at most " + in_mebibytes(most_bytes_),
                           .observed = in_mebibytes(peak),
                           .symptom = "too much"};
        });
    }

private:
    std::uint64_t most_bytes_;
};

}  // namespace

ExpectationKind alive_kind() {
    return {"alive", Subject::process_or_channel, false, {}, read_as<Alive>};
}

ExpectationKind exit_status_kind() {
    return {"exit_status", Subject::process, false, {}, read_as<ExitsWith>};
}

ExpectationKind peak_memory_kind() {
    return {"peak_memory", Subject::process, false, {}, read_as<PeakMemory>};
}

}  // namespace northmark::scenarios
