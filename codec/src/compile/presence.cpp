#include <algorithm>

#include "compile/compile.hpp"

namespace northmark::detail {
namespace {

using PresenceKind = PresenceRule::Kind;

constexpr unsigned widest_message_type = 8;

const Field& field_of_rule(const Edition& edition, const PresenceRule& rule,
                           const std::string& path) {
    const Field* field = edition.find(path);
    if (field == nullptr) {
        throw DefinitionError(rule.where, edition.unknown_path_message(path));
    }
    return *field;
}

const UapTable* uap_of_rule(const Edition& edition, const PresenceRule& rule) {
    if (rule.uap.empty()) {
        return nullptr;
    }
    for (const UapTable& table : edition.uap_tables()) {
        if (table.uap->name == rule.uap) {
            return &table;
        }
    }
    throw DefinitionError(rule.where, "there is no UAP '" + rule.uap + "'");
}

/// Whether the field is there whenever its item is.
bool goes_with_its_item(const Field& field) {
    return field.parent == nullptr;
}

std::uint64_t item_mask(const CompiledPresence& compiled) {
    std::uint64_t mask = 0;
    for (const Field* field : compiled.fields) {
        mask |= bit_at(field->item);
    }
    return mask;
}

void narrow_when_it_fires(CompiledPresence& compiled) {
    const PresenceKind kind = compiled.rule->kind;
    const bool whole_items = std::ranges::all_of(
        compiled.fields, [](const Field* field) { return goes_with_its_item(*field); });
    const bool wants_any = kind == PresenceKind::required_any || kind == PresenceKind::together ||
                           (kind == PresenceKind::required && compiled.fields.size() == 1);
    if (wants_any) {
        compiled.fires_with_none = whole_items ? item_mask(compiled) : 0;
    } else if (kind != PresenceKind::required) {
        compiled.fires_with_any = item_mask(compiled);
    } else if (whole_items) {
        compiled.met_by_all = item_mask(compiled);
    }
    for (const CompiledCondition& when : compiled.conditions) {
        if (!when.condition->negated) {
            compiled.fires_with_all |= bit_at(when.field->item);
        }
    }
}

bool depends_on_type_alone(const CompiledPresence& compiled, const Field* message_type) {
    const PresenceRule& rule = *compiled.rule;
    const auto tests_type = [&](const CompiledCondition& when) {
        return when.field == message_type && !when.condition->values.empty();
    };
    return (rule.kind == PresenceKind::required || rule.kind == PresenceKind::forbidden) &&
           compiled.uap == nullptr && !rule.first_in_block &&
           std::ranges::all_of(compiled.conditions, tests_type) &&
           std::ranges::all_of(compiled.fields,
                               [](const Field* field) { return goes_with_its_item(*field); });
}

CompiledPresence compile_rule(const Edition& edition, const PresenceRule& rule,
                              const Field* message_type) {
    CompiledPresence compiled{.rule = &rule, .uap = uap_of_rule(edition, rule)};
    if (rule.items.empty()) {
        throw DefinitionError(rule.where, "the rule names no item");
    }
    for (const std::string& path : rule.items) {
        compiled.fields.push_back(&field_of_rule(edition, rule, path));
    }
    for (const Condition& condition : rule.when) {
        compiled.conditions.push_back({&condition, &field_of_rule(edition, rule, condition.path)});
    }
    narrow_when_it_fires(compiled);
    compiled.is_in_masks = depends_on_type_alone(compiled, message_type);
    return compiled;
}

void add_to_masks(const CompiledPresence& compiled, std::vector<ItemMasks>& by_type) {
    const std::uint64_t items = item_mask(compiled);
    for (std::uint64_t type = 0; type < by_type.size(); ++type) {
        const bool is_known = type + 1 < by_type.size();
        const auto holds = [&](const CompiledCondition& when) {
            const std::vector<std::uint64_t>& values = when.condition->values;
            const bool is_listed = std::ranges::find(values, type) != values.end();
            return is_known && is_listed != when.condition->negated;
        };
        if (std::ranges::all_of(compiled.conditions, holds)) {
            const bool is_required = compiled.rule->kind == PresenceKind::required;
            (is_required ? by_type[type].required : by_type[type].forbidden) |= items;
        }
    }
}

}  // namespace

PresenceTables compile_presence(const Edition& edition) {
    PresenceTables tables;
    const auto types = edition.fields_with(Role::message_type);
    if (!types.empty() && types.front()->is_direct && types.front()->bits <= widest_message_type) {
        tables.message_type = types.front();
    }
    tables.by_type.resize(1 + (tables.message_type ? bit_at(tables.message_type->bits) : 0));
    for (const PresenceRule& rule : edition.definition().presence) {
        tables.rules.push_back(compile_rule(edition, rule, tables.message_type));
        if (tables.rules.back().is_in_masks) {
            add_to_masks(tables.rules.back(), tables.by_type);
        } else {
            ++tables.unmasked_rules;
        }
    }
    std::ranges::stable_sort(tables.rules, {}, &CompiledPresence::is_in_masks);
    return tables;
}

}  // namespace northmark::detail
