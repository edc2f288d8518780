#pragma once

#include <array>
#include <map>

#include "northmark/codec/requirement.hpp"
#include "reports/model/check_result.hpp"

namespace northmark::check_detail {

/// Counts the records of one edition that each of its requirements applied to.
class RequirementTally {
public:
    void add(const RuleOutcomes& outcomes, std::uint64_t records) {
        for (std::uint64_t bits = outcomes.applied; bits != 0;) {
            applied_[take_lowest(bits)] += records;
        }
        for (std::uint64_t bits = outcomes.broken_on_request; bits != 0;) {
            broken_on_request_[take_lowest(bits)] += records;
        }
    }

    /// Those with a bit in `reported` were broken by findings, which are counted as such.
    [[nodiscard]] std::vector<RequirementUse> result(const Edition& edition,
                                                     std::uint64_t reported) const;

private:
    std::array<std::uint64_t, Requirement::most_in_an_edition> applied_{};
    std::array<std::uint64_t, Requirement::most_in_an_edition> broken_on_request_{};
};

[[nodiscard]] RequirementUse use_of(const Requirement& requirement, std::uint64_t applied,
                                    std::uint64_t broken);

}  // namespace northmark::check_detail
