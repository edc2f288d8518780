#include <fmt/format.h>

#include "harness/records/tolerance.hpp"
#include "harness/records/units.hpp"
#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/paired_evaluation.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

struct CarriedValue {
    FieldName input;
    FieldName output;
    double tolerance = 0;  ///< In the output's unit.
    bool converts = true;

    std::uint64_t compared = 0;
    std::uint64_t mismatches = 0;
    std::string first_mismatch;

    /// Beside the tolerance, it allows the rounding of the coarser field.
    [[nodiscard]] bool is_carried(const FieldValue& sent, const FieldValue& received) const {
        if (!sent.number || !received.number) {
            return sent.spelling == received.spelling;
        }
        const double factor = converts ? unit_factor(sent.unit, received.unit).value_or(1) : 1;
        const double limit = std::max({tolerance, received.step / 2, sent.step * factor / 2});
        const double expected = *sent.number * factor;
        // A group wraps as its field does, if it is in the same unit.
        const Field* field = received.value ? &received.value->field()
                             : factor == 1  ? output.partner
                                            : nullptr;
        return field != nullptr ? is_within(*field, *received.number, expected, limit)
                                : std::abs(*received.number - expected) <= limit * (1 + 1e-9);
    }

    /// How the output fails to carry the input's values, if it does.
    [[nodiscard]] std::optional<std::string> mismatch(
        const std::vector<FieldValue>& sent, const std::vector<FieldValue>& received) const {
        for (std::size_t index = 0; index < sent.size(); ++index) {
            if (index == received.size()) {
                return "absent where the input has " + describe(sent[index]);
            }
            if (!is_carried(sent[index], received[index])) {
                return describe(received[index]) + " where the input has " + describe(sent[index]);
            }
        }
        if (!sent.empty() && received.size() > sent.size()) {
            return describe(received[sent.size()]) + " after the last value of the input";
        }
        return std::nullopt;
    }
};

class Carries final : public PairedEvaluation {
public:
    explicit Carries(const ExpectationText& text) {
        const YamlFields fields = text.fields();
        static_cast<void>(fields.required("key"));
        read_origin(fields, text);
        const auto flag = [&](std::string_view key, bool usual) {
            const YamlNode* node = fields.find(key);
            return node != nullptr ? node->boolean() : usual;
        };
        allows_unpaired_ = flag("allow_unpaired", false);
        for (auto& [input, output] : read_field_pairs(fields.required("fields"), text)) {
            text.expectation.origin->needed_fields.push_back(input);
            values_.push_back({.input = std::move(input),
                               .output = std::move(output),
                               .converts = flag("convert_units", true)});
        }
        if (const YamlNode* tolerances = fields.find("tolerance")) {
            read_carried_tolerances(*tolerances);
        }
    }

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        return first_fault_.empty() || has_given_up() ? std::nullopt : std::optional(first_fault_);
    }

private:
    void read_carried_tolerances(const YamlNode& node) {
        std::vector<FieldTolerance> tolerances;
        for (const YamlEntry& entry : node.entries()) {
            const std::string& path =
                tolerances
                    .emplace_back(FieldTolerance{entry.key.scalar, positive_number(entry.value)})
                    .path;
            if (std::ranges::none_of(values_, [&](const CarriedValue& value) {
                    return lies_under(value.output.text, path);
                })) {
                node.fail(path + " is not among the output's fields");
            }
        }
        for (CarriedValue& value : values_) {
            const auto own =
                std::ranges::find(tolerances, value.output.text, &FieldTolerance::path);
            if (own != tolerances.end()) {
                value.tolerance = own->amount;
            } else if (value.output.path) {
                value.tolerance = tolerance_for(held_by(value.output.path->newest()), tolerances);
            }
        }
    }

    void take_transit(const Transit& transit) override {
        sent_ += transit.input != nullptr && !transit.is_surplus ? 1 : 0;
        if (transit.input == nullptr) {
            ++unpaired_;
            if (!allows_unpaired_) {
                note_fault("an output has no input with its key", "unpaired", *transit.output);
            }
        }
        if (transit.input == nullptr || transit.output == nullptr) {
            return;
        }
        ++outputs_;
        std::optional<Record> sent_record;
        std::optional<Record> received_record;
        const Observed input = transit.input->view(sent_record);
        const Observed output = transit.output->view(received_record);
        for (CarriedValue& value : values_) {
            const std::vector<FieldValue> sent = value.input.values_in(input);
            value.compared += sent.size();
            if (const auto fault = value.mismatch(sent, value.output.values_in(output));
                fault && value.mismatches++ == 0) {
                value.first_mismatch = *fault;
                note_fault(value.output.text + " is " + *fault, value.output.text, *transit.output);
            }
        }
    }

    void note_fault(std::string words, std::string symptom, const Kept& output) {
        if (first_fault_.empty()) {
            first_fault_ = std::move(words);
            symptom_ = std::move(symptom);
            first_output_ = to_string(output);
        }
    }

    Outcome conclude() override {
        const std::string expected = "the output carries the values of its input";
        if (outputs_ == 0) {
            return nothing_paired(expected, sent_);
        }
        std::vector<std::string> faults;
        std::uint64_t compared = 0;
        for (const CarriedValue& value : values_) {
            compared += value.compared;
            if (value.mismatches > 0) {
                faults.push_back(fmt::format("{} differs in {} of {}, first {}", value.output.text,
                                             with_commas(value.mismatches),
                                             counted(outputs_, context().noun()),
                                             value.first_mismatch));
            } else if (value.compared == 0) {
                faults.push_back("no input that came out has " + value.input.text);
            }
        }
        if (unpaired_ > 0 && !allows_unpaired_) {
            faults.push_back(counted(unpaired_, "output") +
                             " without an input; 'allow_unpaired: true' allows that");
        }
        if (!faults.empty()) {
            return {.expected = expected,
                    .observed = fmt::format("{}", fmt::join(faults, "\n")),
                    .nearest = first_output_,
                    .symptom = symptom_};
        }
        return {
            .holds = true,
            .expected = expected,
            .observed =
                counted(compared, "value") + " in " + counted(outputs_, context().noun()) +
                (unpaired_ > 0 ? "; " + counted(unpaired_, "output") + " without an input" : "")};
    }

    std::vector<CarriedValue> values_;
    bool allows_unpaired_ = false;

    std::uint64_t sent_ = 0;
    std::uint64_t outputs_ = 0;
    std::uint64_t unpaired_ = 0;
    std::string first_fault_;
    std::string first_output_;
    std::string symptom_;
};

}  // namespace

ExpectationKind carries_kind() {
    return {"carries",
            Subject::records_or_lines,
            false,
            {{"carries",
              {"from", "key", "cat", "source", "where", "matches", "fields", "tolerance",
               "allow_unpaired", "convert_units"}}},
            read_as<Carries>};
}

}  // namespace northmark::scenarios
