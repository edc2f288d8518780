#include "harness/check/detail/profile_notes.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace northmark::check_detail {
namespace {

void note_rules_that_are_off(CheckResult& result, const Profile& profile) {
    std::vector<std::string_view> off;
    for (const SeverityChange& change : profile.severities) {
        if (!change.severity) {
            off.emplace_back(change.rule.text);
        }
    }
    if (!off.empty()) {
        result.notes.push_back(fmt::format("Switched off: {}", fmt::join(off, ", ")));
    }
}

void note_idle_pins(CheckResult& result, const Profile& profile) {
    for (const EditionPin& pin : profile.editions) {
        const auto is_pinned = [&](const CheckedSource& seen) {
            return seen.category == pin.category && seen.source == pin.source;
        };
        if (pin.source && std::ranges::none_of(result.sources, is_pinned)) {
            result.notes.push_back("No record is from the source of the pin " + to_string(pin));
        }
    }
}

void note_unused_constraints(CheckResult& result, const Profile& profile,
                             const std::deque<RecordChecker>& record_checkers) {
    for (const SiteRule& site_rule : profile.site_rules) {
        for (const FieldConstraint& constraint : site_rule.constraints) {
            const auto has_applied_it = [&](const RecordChecker& record_checker) {
                return record_checker.profile_checker().has_applied(constraint);
            };
            if (std::ranges::none_of(record_checkers, has_applied_it)) {
                result.notes.push_back(fmt::format("The rule on {} ({}) applied to no record",
                                                   constraint.path.text(), constraint.place));
            }
        }
    }
}

}  // namespace

void add_profile_notes(CheckResult& result, const CheckOptions& options,
                       const std::deque<RecordChecker>& record_checkers) {
    note_rules_that_are_off(result, options.profile);
    if (!options.profile.performance.limits.empty()) {
        result.notes.emplace_back(
            "The profile's performance requirements were not checked; 'northmark evaluate' does "
            "that");
    }
    if (!options.shard && options.selection.admits_all_records()) {
        note_idle_pins(result, options.profile);
        note_unused_constraints(result, options.profile, record_checkers);
    }
}

}  // namespace northmark::check_detail
