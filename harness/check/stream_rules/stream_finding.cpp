#include "harness/check/stream_rules/stream_finding.hpp"

#include "northmark/codec/field.hpp"

namespace northmark {

std::string_view StreamFinding::path() const {
    return field == nullptr ? std::string_view() : std::string_view(field->path);
}

Explanation explain(const StreamFinding& finding) {
    if (finding.defined_rule == nullptr) {
        return finding.describe(finding.figures);
    }
    const PresenceRule& rule = *finding.defined_rule;
    const std::string condition = '(' + to_string(rule.expression) + ')';
    const std::string owner = rule.is_per_track ? "track" : "source";
    switch (rule.kind) {
        case PresenceRule::Kind::keep:
            return {condition + ", as earlier in this " + owner, "that it is not so here"};
        case PresenceRule::Kind::steady:
            return {condition + " in all records of a " + owner + ", or in none", "a change"};
        case PresenceRule::Kind::first:
            return {condition + " only in the first record of a " + owner, "it in a later one"};
        case PresenceRule::Kind::once:
            return {condition + " in one record of a " + owner, "it in two in a row"};
        default:
            return {(rule.allows_fewer ? "at most " : "") + std::to_string(rule.count) + " with " +
                        condition + " in a turn",
                    format_number(finding.figures[0])};
    }
}

}  // namespace northmark
