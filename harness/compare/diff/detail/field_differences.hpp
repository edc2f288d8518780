#pragma once

#include <vector>

#include "harness/compare/diff/compared_record.hpp"
#include "harness/compare/diff/detail/field_rules.hpp"

namespace northmark::diff_detail {

/// Where two records of one category differ under the rules. Empty when they count as the same.
[[nodiscard]] std::vector<FieldDifference> field_differences(const ComparedRecord& a,
                                                             const ComparedRecord& b,
                                                             FieldRules& rules);

}  // namespace northmark::diff_detail
