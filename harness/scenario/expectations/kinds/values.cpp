#include <fmt/core.h>

#include "harness/records/tolerance.hpp"
#include "harness/scenario/expectations/kind.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

struct FieldCondition {
    FieldName field;
    std::optional<std::string> text;
    std::optional<double> near;
    double tolerance = 0;
    Bounds bounds;

    std::uint64_t records = 0;
    std::uint64_t breaches = 0;
    std::string first_found;
    std::string first_record;

    /// The count that is nearest to `near` always meets it.
    [[nodiscard]] bool is_met_by(const FieldValue& value) const {
        if (text) {
            return value.spelling == *text;
        }
        const double number = value.value->number();
        return near ? is_within(value.value->field(), number, *near,
                                std::max(tolerance, value.step / 2))
                    : bounds.contain(number);
    }

    [[nodiscard]] std::string wording() const {
        if (text) {
            return fmt::format("{} is \"{}\"", field.text, *text);
        }
        if (!near) {
            return fmt::format("{} is {}", field.text, to_string(bounds));
        }
        return fmt::format("{} is {}{}", field.text, *near,
                           tolerance > 0 ? fmt::format(", within {}", tolerance) : "");
    }
};

FieldCondition read_field_condition(const YamlEntry& entry, const ExpectationText& text) {
    FieldCondition condition{.field = text.output_field(entry.key)};
    const Field& field = held_by(condition.field.path->newest());
    if (field.is_text() || field.is_hex()) {
        const std::string& wanted = entry.value.text();
        condition.text = wanted.substr(0, wanted.find_last_not_of(' ') + 1);
        return condition;
    }
    if (!entry.value.is_map()) {
        condition.near = entry.value.number();
        return condition;
    }
    const YamlFields fields = entry.value.fields(keys_of("value"));
    if (const YamlNode* near = fields.find("near")) {
        refuse_keys(fields, {"min", "max"}, "does not go with 'near'");
        condition.near = near->number();
        condition.tolerance = positive_number(fields.required("tolerance"));
    } else {
        refuse_keys(fields, {"tolerance"}, "needs 'near'");
        condition.bounds = bounds_in(entry.value, fields);
    }
    return condition;
}

class FieldValues final : public Evaluation {
public:
    explicit FieldValues(const ExpectationText& text) {
        for (const YamlEntry& entry : text.node.entries()) {
            conditions_.push_back(read_field_condition(entry, text));
        }
        if (conditions_.empty()) {
            text.node.fail("name a field and its value, as in {I010/042/X: 120}");
        }
        text.expectation.claims_all = true;
    }

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        for (const FieldCondition& condition : conditions_) {
            if (condition.breaches > 0 && !holds_with(context().facts.harness_delay)) {
                return fmt::format("{} is {}, {}", condition.field.text, condition.first_found,
                                   condition.first_record);
            }
        }
        return std::nullopt;
    }

    Outcome finish() override {
        Outcome outcome{.holds = true};
        for (const FieldCondition& condition : conditions_) {
            if (condition.records == 0) {
                return context().nothing_matched(condition.wording());
            }
            if (condition.breaches > 0) {
                return {.expected = condition.wording(),
                        .observed = fmt::format("{}; {} of {} differ", condition.first_found,
                                                with_commas(condition.breaches),
                                                counted(condition.records, "record")),
                        .nearest = condition.first_record,
                        .symptom = condition.field.text};
            }
            outcome.expected += (outcome.expected.empty() ? "" : "\n") + condition.wording();
            outcome.observed = counted(condition.records, "record");
        }
        return outcome;
    }

    [[nodiscard]] bool holds_with(Duration slack) const override {
        return last_breach_ && is_just_after_from(*last_breach_, slack);
    }

private:
    void take(const Observed& observed) override {
        for (FieldCondition& condition : conditions_) {
            if (observed.record->edition().category() != condition.field.path->category()) {
                continue;
            }
            ++condition.records;
            const std::vector<FieldValue> values = condition.field.values_in(observed);
            const auto wrong = std::ranges::find_if_not(
                values, [&](const FieldValue& value) { return condition.is_met_by(value); });
            if (wrong == values.end() && !values.empty()) {
                continue;
            }
            last_breach_ = observed.time;
            if (condition.breaches++ == 0) {
                condition.first_found = values.empty() ? "absent" : describe(*wrong);
                condition.first_record = to_string(observed);
            }
        }
    }

    std::vector<FieldCondition> conditions_;
    std::optional<Duration> last_breach_;
};

}  // namespace

ExpectationKind values_kind() {
    return {"values",
            Subject::records,
            false,
            {{"value", {"near", "tolerance", "min", "max"}}},
            read_as<FieldValues>};
}

}  // namespace northmark::scenarios
