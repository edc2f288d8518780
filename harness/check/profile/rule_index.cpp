#include "harness/check/profile/rule_index.hpp"

#include <algorithm>
#include <utility>

namespace northmark {

void RuleIndex::add(std::uint32_t number, const SiteRule& rule) {
    if (rule.where) {
        // A copy, since the profile is shared between threads.
        const auto [field, values] = Expression(*rule.where).required_values(*edition_);
        for (const double value : values) {
            by_value_[field].emplace(value, number);
        }
        if (field == nullptr) {
            always_.push_back(number);
        }
        return;
    }
    for (const FieldConstraint& constraint : rule.constraints) {
        if (constraint.path.category() != edition_->category()) {
            continue;
        }
        const Field* field = edition_->find(constraint.path.text());
        if (field == nullptr || !constraint.values.empty()) {
            always_.push_back(number);
            continue;
        }
        FieldBounds& bounds = bounds_[field];
        bounds.is_required |= constraint.kind == FieldConstraint::Kind::required;
        bounds.is_forbidden |= constraint.kind == FieldConstraint::Kind::forbidden;
        bounds.minimum = std::max(bounds.minimum, constraint.minimum.value_or(bounds.minimum));
        bounds.maximum = std::min(bounds.maximum, constraint.maximum.value_or(bounds.maximum));
        bounds.rules.push_back(number);
    }
}

template <typename AnyRecord>
bool RuleIndex::FieldBounds::needs_rules(const Field& field, const AnyRecord& record) {
    bool is_needed =
        !std::exchange(was_tried, true) || (record.has(field) ? is_forbidden : is_required);
    for (std::size_t repetition = 0; const auto value = record.get(field, repetition);
         ++repetition) {
        is_needed |= !std::exchange(had_value, true) || value->number() < minimum ||
                     value->number() > maximum;
    }
    return is_needed;
}

template <typename AnyRecord>
void RuleIndex::find(const AnyRecord& record, std::vector<std::uint32_t>& numbers) {
    numbers = always_;
    for (auto& [field, bounds] : bounds_) {
        if (bounds.needs_rules(*field, record)) {
            numbers.insert(numbers.end(), bounds.rules.begin(), bounds.rules.end());
        }
    }
    for (const auto& [field, rules] : by_value_) {
        if (const auto value = record.get(*field)) {
            for (auto [rule, end] = rules.equal_range(value->number()); rule != end; ++rule) {
                numbers.push_back(rule->second);
            }
        }
    }
    if (numbers.size() != always_.size()) {
        std::ranges::sort(numbers);
    }
    numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
}

template void RuleIndex::find(const Record&, std::vector<std::uint32_t>&);
template void RuleIndex::find(const FieldRow&, std::vector<std::uint32_t>&);

}  // namespace northmark
