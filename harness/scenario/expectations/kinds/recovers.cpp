#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

class Recovers final : public Evaluation {
public:
    explicit Recovers(const ExpectationText& text)
        : within_(positive_time(text.fields().required("within"))) {
        const Scenario& scenario = text.reader.scenario;
        if (const YamlNode* after = text.fields().find("after")) {
            for (const YamlNode& time : after->one_or_more()) {
                add_event(time_at(time), scenario);
            }
        } else {
            add_outages_and_actions(scenario, text.expectation.window);
        }
        if (events_.empty()) {
            text.node.fail(
                "there is no outage or action to recover from; give the time with 'after'");
        }
        for (const Event& event : events_) {
            text.expectation.deadline = std::max(text.expectation.deadline, event.time + within_);
        }
    }

    std::optional<std::string> certain_failure(Duration now) override {
        for (const Event& event : events_) {
            if ((event.first ? event.first->time() : now) >
                event.time + within_ + allowed_delay()) {
                return fmt::format("nothing within {} of {}", format_duration(within_),
                                   format_duration(event.time));
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool is_met() const override { return holds_with(Duration{0}); }

    Outcome finish() override {
        Outcome outcome{.holds = is_met(),
                        .expected = "output again within " + format_duration(within_)};
        Duration slowest{0};
        for (const Event& event : events_) {
            if (!event.first || event.first->time() - event.time > within_) {
                outcome.observed =
                    fmt::format("nothing from {} {}", format_duration(event.time),
                                event.first ? "to " + format_duration(event.first->time()) : "on");
                outcome.nearest = event.first ? to_string(*event.first) : "";
                return outcome;
            }
            slowest = std::max(slowest, event.first->time() - event.time);
        }
        outcome.observed = "after " + format_duration(slowest);
        return outcome;
    }

    [[nodiscard]] bool holds_with(Duration slack) const override {
        return std::ranges::all_of(events_, [&](const Event& event) {
            return event.first && event.first->time() - event.time <= within_ + slack;
        });
    }

private:
    struct Event {
        Duration time;
        Duration counts_from;  ///< Output before this may have been on its way already.
        std::optional<Kept> first;
    };

    static bool interrupts(const Action& action) {
        return action.kind != Action::Kind::start && action.kind != Action::Kind::resume;
    }

    void add_event(Duration time, const Scenario& scenario) {
        const bool is_cut = std::ranges::any_of(scenario.actions, [&](const Action& action) {
            return action.at == time && interrupts(action);
        });
        const Duration in_flight = std::min<Duration>(std::chrono::milliseconds{100}, within_ / 2);
        events_.push_back({time, time + (is_cut ? in_flight : Duration{0})});
    }

    void add_outages_and_actions(const Scenario& scenario, const Window& window) {
        for (const Stream& stream : scenario.streams) {
            for (const auto& [fault, place] : stream.faults) {
                if (fault.kind == Impairment::Kind::outage && window.contains(*fault.until)) {
                    add_event(*fault.until, scenario);
                }
            }
        }
        for (const Action& action : scenario.actions) {
            // With one system, nothing can take over while it is down.
            const bool ends_all = scenario.systems.size() == 1 && interrupts(action) &&
                                  action.kind != Action::Kind::disconnect;
            if (window.contains(action.at) && !ends_all) {
                add_event(action.at, scenario);
            }
        }
    }

    void take(const Observed& observed) override {
        for (Event& event : events_) {
            if (!event.first && observed.time >= event.counts_from) {
                event.first.emplace(observed);
            }
        }
    }

    Duration within_;
    std::vector<Event> events_;
};

}  // namespace

ExpectationKind recovers_kind() {
    return {"recovers",
            Subject::records_or_lines,
            true,
            {{"recovers", {"within", "after"}}},
            read_as<Recovers>};
}

}  // namespace northmark::scenarios
