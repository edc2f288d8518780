#include "harness/check/profile/profile_rule.hpp"

#include <array>

#include "harness/check/stream_rules/stream_rule.hpp"
#include "harness/io/capture_rule.hpp"

namespace northmark {
namespace {

constexpr auto profile_rule_table = std::to_array<RuleInfo>({
    {"profile.category", Severity::error, "a block is of a category that is not allowed",
     "the profile's categories"},
    {"profile.source", Severity::error, "a record is from a source that is not allowed",
     "the profile's sources"},
    {"profile.missing", Severity::error, "a required item or field is absent",
     "the profile's rules: require"},
    {"profile.forbidden", Severity::error, "a forbidden item or field is present",
     "the profile's rules: forbid"},
    {"profile.range", Severity::error, "a value is outside the agreed limits",
     "the profile's rules: limits"},
});

static_assert(profile_rule_table.size() == static_cast<std::size_t>(ProfileRule::range) + 1);

}  // namespace

const RuleInfo& info(ProfileRule rule) {
    return profile_rule_table[static_cast<std::size_t>(rule)];
}

std::span<const RuleInfo> profile_rules() {
    return profile_rule_table;
}

std::vector<RuleInfo> all_rules() {
    std::vector<RuleInfo> rules;
    for (const auto family : {record_rules(), capture_rules(), stream_rules(), profile_rules()}) {
        rules.insert(rules.end(), family.begin(), family.end());
    }
    return rules;
}

}  // namespace northmark
