#pragma once

#include <set>
#include <utility>
#include <vector>

#include "northmark/codec/record.hpp"

// The rules on items and on presence, checked field by field from the definition, without any of
// the tables that let the checker skip work.
namespace northmark::fuzzing {

using BrokenRules = std::set<std::pair<Rule, const Field*>>;

/// For a record without RFS, in which an item could stand twice.
[[nodiscard]] BrokenRules check_plainly(const Record& record);

/// Those of `faults` that `check_plainly` looks for.
[[nodiscard]] BrokenRules plain_rules_among(const std::vector<Fault>& faults);

}  // namespace northmark::fuzzing
