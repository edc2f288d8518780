#include "harness/scenario/expectations/comparing_evaluation.hpp"

#include "harness/records/record_loop.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {

void ComparingEvaluation::read_options(const YamlFields& fields, const ExpectationText& text) {
    options_.keys = read_paths(fields.find("key"), text.reader);
    options_.ignored = read_paths(fields.find("ignore"), text.reader);
    for (const auto& [path, amount] : read_tolerances(fields, text.reader)) {
        options_.tolerances.push_back({path, amount});
    }
    try {
        validate(options_, text.reader.catalog());
    } catch (const Error& error) {
        text.node.fail(error.what());
    }
}

void ComparingEvaluation::for_each_selected(
    const Packet& packet, Editions& editions,
    const std::function<void(ComparedRecord, const Record*)>& take) const {
    const Selection& selection = context().expectation.filter.selection;
    for_each_record(
        packet, editions,
        [&](const Record& record) {
            if (selection.admits(record)) {
                take({packet.number, record}, &record);
            }
        },
        [&](const Fault& /*fault*/, Category category, Bytes octets) {
            if (selection.admits_damage(category, std::nullopt)) {
                take({{packet.number,
                       static_cast<std::uint64_t>(octets.data() - packet.payload.data())},
                      category,
                      octets},
                     nullptr);
            }
        });
}

std::optional<std::string> ComparingEvaluation::certain_failure(Duration /*now*/) {
    if (!comparison_ || !comparison_->is_certain_to_differ()) {
        return std::nullopt;
    }
    return "the output differs after " + counted(comparison_->so_far().same, "equal record");
}

Outcome ComparingEvaluation::outcome_beside(const std::string& other) {
    const CompareResult result = comparison_->finish();
    const SideNames names{other, context().channel().name};
    // A record that was given up counts as missing, and its partner, if it comes later, as extra.
    if (comparison_->given_up() > 0 && result.missing > 0 && result.extra + result.changed > 0) {
        context().refuse_to_keep("too many records waited for their partner");
    }
    Outcome outcome{.holds = result.is_equal(),
                    .expected = "the same records as " + other,
                    .observed = summary_of(result, names)};
    if (result.differences() > 0) {
        outcome.observed += '\n' + differences_of(result, names);
        const char* unpaired = result.missing > 0 ? "missing" : "extra";
        outcome.symptom = result.changed > 0 ? "changed" : unpaired;
    } else if (!outcome.holds) {
        return context().nothing_matched(outcome.expected);
    }
    if (context().undecodable_packets > 0 && !context().has_decoded_any) {
        outcome.observed = context().nothing_matched("").observed + '\n' + outcome.observed;
    }
    return outcome;
}

}  // namespace northmark::scenarios
