#pragma once

#include <limits>
#include <map>
#include <vector>

#include "harness/check/profile/profile.hpp"

namespace northmark {

/// Finds the few rules of a profile that a record may break, among those of one source and edition.
/// Each rule is known by a number.
class RuleIndex {
public:
    explicit RuleIndex(const Edition& edition) : edition_(&edition) {}

    /// `rule` applies to the source.
    void add(std::uint32_t number, const SiteRule& rule);

    /// Gives them in order, and each rule once when it first has something to check.
    template <typename AnyRecord>
    void find(const AnyRecord& record, std::vector<std::uint32_t>& numbers);

private:
    /// What all rules without a condition ask of one field.
    struct FieldBounds {
        bool is_required = false;
        bool is_forbidden = false;
        double minimum = std::numeric_limits<double>::lowest();
        double maximum = std::numeric_limits<double>::max();
        std::vector<std::uint32_t> rules;
        bool was_tried = false;
        bool had_value = false;

        template <typename AnyRecord>
        [[nodiscard]] bool needs_rules(const Field& field, const AnyRecord& record);
    };

    const Edition* edition_;
    std::vector<std::uint32_t> always_;
    std::map<const Field*, FieldBounds> bounds_;
    std::map<const Field*, std::multimap<double, std::uint32_t>> by_value_;
};

}  // namespace northmark
