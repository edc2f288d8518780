#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "harness/check/profile/profile.hpp"
#include "harness/check/profile/profile_rule.hpp"
#include "harness/check/profile/rule_index.hpp"

namespace northmark {

/// A broken rule of a profile. Like a `Fault` it holds no text, and `explain` gives the words.
/// It points into the profile and into an `Edition`.
struct ProfileFault {
    ProfileRule rule{};
    std::uint64_t offset = 0;
    std::uint32_t size = 1;
    const Field* field = nullptr;
    const SiteRule* site_rule = nullptr;
    const FieldConstraint* constraint = nullptr;
    double found = 0;  ///< The value at fault, or the category.
    Source source;     ///< For `profile.source`.
};

[[nodiscard]] Explanation explain(const ProfileFault& fault, const Profile& profile);

/// `profile.category`.
[[nodiscard]] ProfileFault forbidden_category(const Block& block);

/// Holds records against a profile's sources and rules. Each thread needs its own.
class ProfileChecker {
public:
    /// `profile` must outlive this and the faults.
    explicit ProfileChecker(const Profile& profile);
    ProfileChecker(const ProfileChecker&) = delete;
    ProfileChecker& operator=(const ProfileChecker&) = delete;

    /// False when `check` could never find anything.
    [[nodiscard]] bool has_constraints() const {
        return !site_rules_.empty() || !profile_->sources.empty();
    }
    void check(const Record& record, std::vector<ProfileFault>& faults);
    /// Whether `check` would find nothing in the block, mostly found without a walk. `conditions`
    /// gets `waiver_conditions_met` of each record, if any waiver has one.
    [[nodiscard]] bool passes(const Block& block, const Edition& edition,
                              std::vector<std::uint64_t>& conditions);

    [[nodiscard]] bool has_conditional_waivers() const { return !waiver_conditions_.empty(); }
    /// Bit n is set when the record meets the condition of the n-th waiver that has one.
    [[nodiscard]] std::uint64_t waiver_conditions_met(const Record& record) const;

    /// Whether a constraint of the profile has had a record or a value to check.
    [[nodiscard]] bool has_applied(const FieldConstraint& constraint) const;

private:
    // Paths and expressions remember their fields, and so are copied for each thread.
    struct OwnConstraint {
        const FieldConstraint* stated;
        FieldPath path;
        bool has_applied = false;
    };
    /// The constraints that one rule makes of one category.
    struct OwnRule {
        const SiteRule* stated;
        Category category;
        std::optional<Expression> where;
        std::vector<OwnConstraint> constraints;
    };

    /// A fault before its octets are known.
    struct Breach {
        ProfileRule rule{};
        const Field* field = nullptr;
        std::optional<Value> value;
        const SiteRule* site_rule = nullptr;
        const FieldConstraint* constraint = nullptr;
    };
    /// The rules for one source, or for none, in one edition.
    struct SenderRules {
        const Edition* edition = nullptr;
        std::optional<Source> source;
        bool is_source_allowed = true;
        RuleIndex* common = nullptr;
        RuleIndex* own = nullptr;
    };

    RuleIndex& index_for(const Edition& edition, std::optional<Source> source);
    [[gnu::noinline]] SenderRules rules_for(const Edition& edition, std::optional<Source> source);
    void add_fields(const Edition& edition, std::vector<const Field*>& fields) const;
    template <typename AnyRecord>
    void add_breaches(const AnyRecord& record);
    /// Returns whether there was anything to check.
    template <typename AnyRecord>
    bool add_breaches(const AnyRecord& record, const SiteRule& site_rule, const OwnConstraint& own);
    template <typename AnyRecord>
    [[nodiscard]] std::uint64_t conditions_met_by(const AnyRecord& record) const;

    const Profile* profile_;
    std::vector<OwnRule> site_rules_;
    std::vector<Expression> waiver_conditions_;
    std::set<const FieldConstraint*> applied_;
    std::multimap<std::optional<Source>, std::uint32_t> rules_by_source_;  ///< Empty is for all.
    std::map<std::pair<const Edition*, std::optional<Source>>, RuleIndex>
        indices_;  ///< Of the rules for that source alone.
    SenderRules last_sender_;
    FieldRows rows_;
    std::vector<Breach> breaches_;
    std::vector<std::uint32_t> numbers_;
    std::vector<std::uint32_t> own_numbers_;
};

}  // namespace northmark
