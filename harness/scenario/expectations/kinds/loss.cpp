#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/paired_evaluation.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

class Loss final : public PairedEvaluation {
public:
    explicit Loss(const ExpectationText& text) {
        read_origin(text.fields(), text);
        if (const YamlNode* max = text.fields().find("max");
            max != nullptr && max->text().ends_with('%')) {
            largest_share_ = max->fraction();
        } else if (max != nullptr) {
            most_records_ = static_cast<std::uint64_t>(max->integer());
        }
        text.expectation.allows_loss = largest_share_ > 0 || most_records_ > 0;
    }

private:
    void take_transit(const Transit& transit) override {
        if (transit.input == nullptr || transit.is_surplus) {
            return;
        }
        ++sent_;
        if (transit.output == nullptr) {
            ++lost_;
            if (!first_lost_ || transit.input->time() < first_lost_->time()) {
                first_lost_ = *transit.input;
            }
        }
    }

    Outcome conclude() override {
        const std::string expected =
            largest_share_ > 0 ? fmt::format("at most {:g}% lost", largest_share_ * 100)
                               : fmt::format("at most {} lost", counted(most_records_, "record"));
        if (lost_ == sent_) {
            return nothing_paired(expected, sent_);
        }
        const double share = static_cast<double>(lost_) / static_cast<double>(sent_);
        Outcome outcome{
            .holds = lost_ <= most_records_ || share <= largest_share_,
            .expected = expected,
            .observed = fmt::format("{} of {} lost", with_commas(lost_), counted(sent_, "record")),
            .symptom = "lost"};
        if (!outcome.holds) {
            outcome.observed += "\nthe first was sent " + to_string(*first_lost_);
        }
        return outcome;
    }

    std::uint64_t most_records_ = 0;
    double largest_share_ = 0;

    std::uint64_t sent_ = 0;
    std::uint64_t lost_ = 0;
    std::optional<Kept> first_lost_;
};

}  // namespace

ExpectationKind loss_kind() {
    return {"loss",
            Subject::records_or_lines,
            false,
            {{"loss", {"from", "key", "cat", "source", "where", "matches", "max"}}},
            read_as<Loss>};
}

}  // namespace northmark::scenarios
