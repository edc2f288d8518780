#pragma once

#include <functional>
#include <vector>

#include "northmark/codec/record.hpp"
#include "rules/evaluation.hpp"

namespace northmark::detail {

/// Appends a fault for each presence rule that the record breaks. Offsets count from its block.
void check_presence(const Record& record, std::vector<Fault>& faults);

/// The same for one rule, of any kind that needs just one record.
void check_presence(const Record& record, const CompiledPresence& compiled,
                    std::vector<Fault>& faults);

/// Whether the record is one that the rule is about, by its UAP, its place and the conditions.
[[nodiscard]] bool is_in_scope(const Record& record, const CompiledPresence& compiled);
[[nodiscard]] bool holds(const Record& record, const CompiledCondition& when);

/// The elements of which one must not be zero, for a rule of the kind `nonzero` or `trimmed`. It is
/// called for none where the rule has nothing to look at.
void for_each_significant_value(const Record& record, const PresenceRule& rule, const Field& field,
                                const std::function<void(const Value&)>& take);

/// The truth that decides an expression of that rule in any one repetition.
[[nodiscard]] inline Truth decisive_truth(const PresenceRule& rule) {
    return rule.kind == PresenceRule::Kind::check ? Truth::no : Truth::yes;
}

}  // namespace northmark::detail
