#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// `count`, and `appears` and `never`, which are counts of at least one and of none.
class CountEvaluation : public Evaluation {
public:
    CountEvaluation(const ExpectationText& text, Bounds bounds) : bounds_(bounds) {
        text.expectation.needs_output = !bounds.ask_for_absence();
        text.expectation.claims_all = bounds.max.has_value();
    }

    void take_output(const Observed& observed) override {
        constexpr std::size_t most_times = 10'000;
        for (auto [edge, times] :
             {std::pair{window().from, &after_from_}, {window().until, &after_until_}}) {
            if (edge && observed.time >= *edge && times->size() < most_times) {
                times->push_back(observed.time - *edge);
            }
        }
        if (!window().contains(observed.time)) {
            return;
        }
        if (count_++ == 0) {
            first_.emplace(observed);
        }
        // The last one that is needed or allowed, or else the first that is too many.
        if (static_cast<double>(count_) <= bounds_.max.value_or(bounds_.min.value_or(0)) + 1) {
            last_.emplace(observed);
        }
    }

    std::optional<std::string> certain_failure(Duration now) override {
        const bool has_too_many = bounds_.max && static_cast<double>(count_) > *bounds_.max;
        const bool is_over = window().until && now > *window().until + allowed_delay();
        if ((has_too_many || is_over) && !bounds_.contain(static_cast<double>(count_)) &&
            !holds_with(context().facts.harness_delay)) {
            return counted(count_, context().noun()) + " matched" +
                   (last_ ? ", such as " + to_string(*last_) : "");
        }
        return std::nullopt;
    }

    [[nodiscard]] bool is_met() const override {
        return !bounds_.max && bounds_.contain(static_cast<double>(count_));
    }

    Outcome finish() override {
        const std::string expected = fmt::format("{} {}s", to_string(bounds_), context().noun());
        if (count_ == 0 && !bounds_.ask_for_absence()) {
            return context().nothing_matched(expected);
        }
        const auto records = static_cast<double>(count_);
        return {.holds = bounds_.contain(records),
                .expected = expected,
                .observed = counted(count_, context().noun()),
                .nearest = last_ ? to_string(*last_) : "",
                .symptom = records > bounds_.max.value_or(records) ? "too many" : ""};
    }

    /// With the window's end, or all of the window, that much later.
    [[nodiscard]] bool holds_with(Duration slack) const override {
        const auto within = [&](const std::vector<Duration>& times) {
            return static_cast<double>(
                std::ranges::count_if(times, [&](Duration time) { return time < slack; }));
        };
        const double more = static_cast<double>(count_) + within(after_until_);
        return bounds_.contain(more) || bounds_.contain(more - within(after_from_));
    }

protected:
    std::uint64_t count_ = 0;
    std::optional<Kept> first_;

private:
    Bounds bounds_;
    std::optional<Kept> last_;
    std::vector<Duration> after_from_;
    std::vector<Duration> after_until_;
};

class Count final : public CountEvaluation {
public:
    explicit Count(const ExpectationText& text) : CountEvaluation(text, bounds_of(text)) {}

private:
    static Bounds bounds_of(const ExpectationText& text) {
        if (text.node.is_map()) {
            return bounds_of_amount(text.node, text.fields());
        }
        const auto records = static_cast<double>(text.node.integer());
        return {records, records};
    }
};

class Appears final : public CountEvaluation {
public:
    explicit Appears(const ExpectationText& text) : CountEvaluation(text, {.min = 1}) {
        if (!text.node.is_map()) {
            text.require_true();
            return;
        }
        const YamlFields fields = text.fields();
        const YamlNode& by = fields.required("by");
        Window& window = text.expectation.window;
        if (window.until || time_at(by) <= window.from.value_or(Duration{0})) {
            by.fail("'by' takes the place of 'until', and must come after 'from'");
        }
        window.until = time_at(by);
    }

    Outcome finish() override {
        const std::string expected =
            fmt::format("a matching {}{}", context().noun(),
                        window().until ? " by " + format_duration(*window().until) : "");
        if (!first_) {
            return context().nothing_matched(expected);
        }
        return {.holds = true,
                .expected = expected,
                .observed = "first at " + format_duration(first_->time())};
    }
};

class Never final : public CountEvaluation {
public:
    explicit Never(const ExpectationText& text) : CountEvaluation(text, {.max = 0}) {
        text.require_true();
    }

    Outcome finish() override {
        return {
            .holds = count_ == 0,
            .expected = fmt::format("no matching {}", context().noun()),
            .observed = fmt::format(
                "{} matched, in {}", counted(count_, context().noun()),
                counted(context().packets, context().channel().carries_text() ? "line" : "packet")),
            .nearest = first_ ? to_string(*first_) : "",
            .symptom = "appeared"};
    }
};

}  // namespace

ExpectationKind count_kind() {
    return {"count", Subject::records_or_lines, false, {{"count", {"min", "max"}}}, read_as<Count>};
}

ExpectationKind appears_kind() {
    return {"appears", Subject::records_or_lines, false, {{"appears", {"by"}}}, read_as<Appears>};
}

ExpectationKind never_kind() {
    return {"never", Subject::records_or_lines, false, {}, read_as<Never>};
}

}  // namespace northmark::scenarios
