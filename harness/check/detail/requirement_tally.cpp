#include "harness/check/detail/requirement_tally.hpp"

#include "harness/check/stream_rules/stream_rule.hpp"

namespace northmark::check_detail {

RequirementUse use_of(const Requirement& requirement, std::uint64_t applied, std::uint64_t broken) {
    return {requirement.id,
            requirement.document,
            requirement.clause,
            std::string(to_string(requirement.strength)),
            requirement.text,
            applied,
            broken};
}

std::vector<RequirementUse> RequirementTally::result(const Edition& edition,
                                                     std::uint64_t reported) const {
    // Only the stream rules know which records had a capture time.
    const Requirement* on_latency = requirement_of(&edition, info(StreamRule::latency).id, nullptr);
    std::vector<RequirementUse> uses;
    for (const Requirement* requirement : edition.requirements()) {
        const std::size_t index = uses.size();
        uses.push_back(use_of(*requirement, requirement == on_latency ? 0 : applied_.at(index),
                              (reported & bit_at(index)) != 0 ? 0 : broken_on_request_.at(index)));
    }
    return uses;
}

}  // namespace northmark::check_detail
