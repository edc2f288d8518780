#include "northmark/codec/rule.hpp"

#include <array>

namespace northmark {
namespace {

constexpr std::string_view item_clause = "the category's description of the item";
constexpr std::string_view presence_clause = "the category's encoding rules";

constexpr std::array<RuleInfo, rule_count> rule_table{{
    {"block.length", Severity::error, "LEN is under 3 or past the data, or stray octets follow",
     "Part 1 ed. 2.4, 4.3.2"},
    {"block.empty", Severity::error, "a block holds no record", "Part 1 ed. 2.4, 4.3.2"},
    {"block.records", Severity::error, "several records in a category that allows one a block",
     "Part 1 ed. 2.4, 4.3.2.5"},
    {"category.unknown", Severity::warning, "no definition: the block is skipped by its LEN",
     "none: the block cannot be checked"},
    {"fspec.empty", Severity::error, "the FSPEC announces no item", "the category's UAP"},
    {"fspec.spare", Severity::error, "the FSPEC sets a spare FRN, or one past the UAP",
     "Part 1 ed. 2.4, 4.2.4.3"},
    {"fspec.padding", Severity::warning, "the FSPEC ends in an octet that announces nothing",
     "none: allowed, but wasteful"},
    {"uap.selector", Severity::error, "the field that picks the UAP is absent or undefined",
     "the category's UAP"},
    {"rfs.invalid", Severity::error, "an RFS entry names no standard item",
     "CAT001 and CAT002, section 6"},
    {"item.truncated", Severity::error, "an item runs past the end of its block", item_clause},
    {"item.extent", Severity::error, "FX is set on the last defined part", item_clause},
    {"item.subfield", Severity::error, "a compound item selects a spare or undefined subfield",
     item_clause},
    {"item.length", Severity::error, "an SP or RE length is 0, or disagrees with the content",
     "Part 1 ed. 2.4, 4.3.5.2 and 4.3.6.2"},
    {"item.repetition", Severity::warning, "REP is 0", item_clause},
    {"field.range", Severity::error, "a value is outside its limits, or past the day's end",
     item_clause},
    {"field.code", Severity::warning, "a code is undefined", item_clause},
    {"field.spare", Severity::warning, "spare bits are set", "a recommendation of each category"},
    {"field.charset", Severity::warning, "text holds an illegal character", item_clause},
    {"field.fixed", Severity::warning, "a fixed value differs", item_clause},
    {"message.type", Severity::error, "the message type is undefined", item_clause},
    {"presence.missing", Severity::error, "a mandatory item is absent", presence_clause},
    {"presence.forbidden", Severity::error, "an item is present where it never may be",
     presence_clause},
    {"presence.together", Severity::error, "an item comes without the one that it goes with",
     presence_clause},
    {"presence.needless", Severity::warning, "an item is sent although it says nothing",
     presence_clause},
    {"field.relation", Severity::error, "the values of a record contradict each other",
     presence_clause},
    {"field.pattern", Severity::warning, "text does not have the required form", item_clause},
}};

}  // namespace

std::string_view to_string(Severity severity) {
    return severity == Severity::error ? "error" : "warning";
}

const RuleInfo& info(Rule rule) {
    return rule_table[static_cast<std::size_t>(rule)];
}

std::span<const RuleInfo> record_rules() {
    return rule_table;
}

}  // namespace northmark
