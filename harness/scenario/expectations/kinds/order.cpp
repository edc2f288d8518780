#include <fmt/core.h>

#include "harness/records/tolerance.hpp"
#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/latest_by_key.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// Each step is matched, and none before the one ahead of it.
class StepsInOrder final : public Evaluation {
public:
    explicit StepsInOrder(const ExpectationText& text) {
        for (const YamlNode& step : text.node.items()) {
            steps_.push_back(text.reader.expression(step));
        }
        if (steps_.size() < 2) {
            text.node.fail("an order needs two steps or more");
        }
    }

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        return early_ ? std::optional(early_words()) : std::nullopt;
    }

    [[nodiscard]] bool is_met() const override { return reached_ == steps_.size(); }

    Outcome finish() override {
        Outcome outcome{.holds = is_met(),
                        .observed = counted(steps_.size(), "step") + " in order"};
        for (const Expression& step : steps_) {
            outcome.expected += (outcome.expected.empty() ? "first " : "\nthen ") + step.text();
        }
        if (has_skipped_step_come_) {
            outcome.observed = early_words();
            outcome.nearest = to_string(*early_);
            outcome.symptom = "out of order";
        } else if (!outcome.holds) {
            outcome.observed = fmt::format("no record matched step {}", reached_ + 1);
            outcome.nearest =
                nearest_ ? to_string(*nearest_) : context().nothing_matched("").nearest;
        }
        return outcome;
    }

private:
    [[nodiscard]] std::string early_words() const {
        return fmt::format("step {} came before step {}", early_step_ + 1, reached_ + 1);
    }

    void take(const Observed& observed) override {
        if (is_met()) {
            return;
        }
        if (steps_[reached_].matches(*observed.record)) {
            has_skipped_step_come_ = early_.has_value();
            reached_ += early_ ? 0 : 1;
            nearest_.reset();
            return;
        }
        if (const double distance = steps_[reached_].distance(*observed.record);
            !nearest_ || distance < least_distance_) {
            nearest_.emplace(observed);
            least_distance_ = distance;
        }
        for (std::size_t later = reached_ + 1; later < steps_.size() && !early_; ++later) {
            if (steps_[later].matches(*observed.record)) {
                early_.emplace(observed);
                early_step_ = later;
            }
        }
    }

    std::vector<Expression> steps_;

    std::size_t reached_ = 0;
    std::optional<Kept> early_;
    std::size_t early_step_ = 0;
    bool has_skipped_step_come_ = false;
    std::optional<Kept> nearest_;  ///< To the step that is awaited.
    double least_distance_ = 0;
};

/// A field never steps back.
class Ascending final : public Evaluation {
public:
    explicit Ascending(const ExpectationText& text)
        : field_(text.output_field(text.fields().required("by"))),
          per_(text.output_fields(text.fields().find("per"))) {}

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        return fault_ ? std::optional(fault_->observed) : std::nullopt;
    }

    Outcome finish() override {
        Outcome outcome = fault_.value_or(
            Outcome{.holds = true, .observed = counted(steps_, "step") + " in order"});
        outcome.expected = field_.text + " never steps back";
        return steps_ == 0
                   ? context().nothing_matched(outcome.expected + ", over two records or more")
                   : outcome;
    }

private:
    /// A time of day that starts again has not gone back.
    static bool steps_back(double before, const Value& now) {
        const double drop = before - now.number();
        const double wrap = wrap_period_of(now.field());
        return is_time_of_day(now.field()) ? (drop > 0 && drop < wrap / 2) || drop < -wrap / 2
                                           : drop > 0;
    }

    void take(const Observed& observed) override {
        const auto key = key_of(per_, observed);
        const std::vector<FieldValue> values = field_.values_in(observed);
        if (!key || values.empty()) {
            return;
        }
        const Value& now = *values.front().value;
        const auto [before, is_first] = latest_.find_or_add(*key, now.number(), context());
        steps_ += is_first ? 0 : 1;
        if (!fault_ && steps_back(before, now)) {
            const std::string& unit = now.field().structure->unit;
            fault_ = {.observed = fmt::format("{} after {}{}{}{}", describe(values.front()),
                                              format_number(before), unit.empty() ? "" : " ", unit,
                                              for_key(*key)),
                      .nearest = to_string(observed),
                      .symptom = "out of order"};
        }
        before = now.number();
    }

    FieldName field_;
    std::vector<FieldName> per_;

    LatestByKey<double> latest_;
    std::uint64_t steps_ = 0;
    std::optional<Outcome> fault_;
};

MakeEvaluation read_order(const ExpectationText& text) {
    return text.node.is_map() ? read_as<Ascending>(text) : read_as<StepsInOrder>(text);
}

}  // namespace

ExpectationKind order_kind() {
    return {"order", Subject::records, false, {{"order", {"by", "per"}}}, read_order};
}

}  // namespace northmark::scenarios
