#include "corpora/targets/plain_rules.hpp"

#include <algorithm>

#include "northmark/codec/requirement.hpp"

namespace northmark::fuzzing {
namespace {

using RuleKind = PresenceRule::Kind;

bool has_spare_bits_set(const Record& record, const Field& spare) {
    for (std::size_t repetition = 0; repetition < record.count(spare); ++repetition) {
        const Bytes octets = record.octets(spare).subspan(repetition * spare.unit->stride);
        for (std::size_t bit = spare.bit_offset; bit < spare.bit_offset + spare.bits; ++bit) {
            if ((octets[bit / 8] & std::byte{0x80} >> bit % 8) != std::byte{0}) {
                return true;
            }
        }
    }
    return false;
}

void check_layout(const Record& record, const Field& field, BrokenRules& broken) {
    if (field.shape == Shape::spare && field.bits != 0 && field.choice == nullptr) {
        if (has_spare_bits_set(record, field)) {
            broken.emplace(Rule::field_spare, &field);
        }
    } else if (field.shape == Shape::extended && record.octets(field).size() * 8 > field.bits) {
        broken.emplace(Rule::item_extent, &field);
    } else if (field.shape == Shape::repetitive && !field.structure->may_be_empty &&
               record.octets(field).size() == 1) {
        broken.emplace(Rule::item_repetition, &field);
    }
}

bool meets(const Record& record, const Condition& condition) {
    if (condition.expression) {
        bool holds = false;
        for (std::size_t repetition = 0; repetition < record.octets().size(); ++repetition) {
            holds = holds || evaluate(*condition.expression, record, repetition) == 1.0;
        }
        return holds != condition.negated;
    }
    const Field& field = record.edition().field(condition.path);
    if (condition.values.empty()) {
        return record.has(field) != condition.negated;
    }
    const auto value = record.get(field);
    const bool is_defined = value && (field.content != Content::code || field.code(value->raw()));
    if (field.structure->role == Role::message_type && !is_defined) {
        return false;
    }
    bool is_listed = false;
    for (std::size_t repetition = 0; const auto one = record.get(field, repetition); ++repetition) {
        is_listed = is_listed || std::ranges::count(condition.values, one->raw()) > 0;
    }
    return is_listed != condition.negated;
}

void check_constraint(const Record& record, const PresenceRule& rule, BrokenRules& broken) {
    const Edition& edition = record.edition();
    const bool applies =
        !rule.is_on_request && (rule.uap.empty() || rule.uap == record.uap().name) &&
        (!rule.first_in_block || record.is_first_in_block()) &&
        std::ranges::all_of(rule.when, [&](const Condition& when) { return meets(record, when); });
    if (!applies) {
        return;
    }
    bool has_any = false;
    for (const std::string& path : rule.items) {
        const Field& field = edition.field(path);
        has_any = has_any || record.has(field);
        if (rule.kind == RuleKind::required && !record.has(field)) {
            broken.emplace(Rule::presence_missing, &field);
        } else if (rule.kind == RuleKind::forbidden && record.has(field)) {
            broken.emplace(Rule::presence_forbidden, &field);
        }
    }
    if (rule.kind == RuleKind::required_any && !has_any) {
        broken.emplace(Rule::presence_missing, &edition.field(rule.items.front()));
    } else if (rule.kind == RuleKind::together && !has_any) {
        broken.emplace(Rule::presence_together, &edition.field(rule.when.front().path));
    }
}

bool is_checked_plainly(const Fault& fault) {
    if (fault.presence != nullptr) {
        return fault.presence->kind < RuleKind::nonzero;
    }
    return fault.rule == Rule::item_extent || fault.rule == Rule::item_repetition ||
           (fault.rule == Rule::field_spare && fault.field->choice == nullptr);
}

}  // namespace

BrokenRules check_plainly(const Record& record) {
    BrokenRules broken;
    for (const Field& field : record.edition().fields()) {
        check_layout(record, field, broken);
    }
    for (const PresenceRule& rule : record.edition().definition().presence) {
        check_constraint(record, rule, broken);
    }
    return broken;
}

BrokenRules plain_rules_among(const std::vector<Fault>& faults) {
    BrokenRules broken;
    for (const Fault& fault : faults) {
        if (is_checked_plainly(fault)) {
            broken.emplace(fault.rule, fault.field);
        }
    }
    return broken;
}

}  // namespace northmark::fuzzing
