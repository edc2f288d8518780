#include <algorithm>
#include <limits>

#include "compile/compile.hpp"
#include "northmark/codec/requirement.hpp"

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

/// For an expression that opens with a comparison of one field with numbers.
void find_deciding_range(CompiledExpression& compiled) {
    using Kind = RuleExpression::Kind;
    const RuleExpression* first = compiled.stated;
    while (first->kind == Kind::either) {
        first = &first->operands.front();
    }
    const std::vector<RuleExpression>& operands = first->operands;
    if ((first->kind == Kind::equal || first->kind == Kind::at_most ||
         first->kind == Kind::among) &&
        operands[0].kind == Kind::value && operands[1].kind == Kind::number &&
        compiled.fields[operands[0].slot]->is_direct) {
        compiled.deciding = compiled.fields[operands[0].slot];
        compiled.lowest = first->kind == Kind::at_most ? std::numeric_limits<double>::lowest()
                                                       : operands[1].number;
        compiled.highest = operands[first->kind == Kind::among ? 2 : 1].number;
    }
}

CompiledExpression compile_expression(const Edition& edition, const PresenceRule& rule,
                                      const RuleExpression& stated) {
    CompiledExpression compiled{&stated};
    const Field* repeated = nullptr;
    for_each_term(stated, [&](const RuleExpression& term) {
        if (!term.is_path()) {
            return;
        }
        const Field& field = field_of_rule(edition, rule, term.text);
        compiled.fields.resize(std::max<std::size_t>(compiled.fields.size(), term.slot + 1U),
                               &field);
        compiled.fields[term.slot] = &field;
        if (term.kind == RuleExpression::Kind::presence) {
            return;
        }
        const Field& held = field.stride != 0 ? field.parts.front() : field;
        if ((held.shape != Shape::element && held.shape != Shape::choice) ||
            (held.bits > word_bits && !held.is_text())) {
            throw DefinitionError(rule.where, field.path + " has no single value");
        }
        if (field.is_repeated() && repeated != nullptr && repeated != field.unit) {
            throw DefinitionError(rule.where, "a condition can go through one repeated item only");
        }
        repeated = field.is_repeated() ? field.unit : repeated;
    });
    if (compiled.fields.empty() || compiled.fields.size() > RuleExpression::most_paths) {
        throw DefinitionError(rule.where, "a condition must name from 1 to 16 fields");
    }
    return compiled;
}

/// Without any of these items, the expression is unknown.
std::uint64_t items_that_decide(const CompiledExpression& expression) {
    std::uint64_t items = 0;
    for_each_term(*expression.stated, [&](const RuleExpression& term) {
        const bool is_always_known =
            term.kind == RuleExpression::Kind::presence ||
            (!term.operands.empty() &&
             std::ranges::all_of(term.operands, [](const RuleExpression& one) {
                 return one.kind == RuleExpression::Kind::number;
             }));
        if (is_always_known) {
            items = ~std::uint64_t{0};
        } else if (term.is_path()) {
            items |= bit_at(expression.fields[term.slot]->item);
        }
    });
    return items;
}

Rule rule_of_check(const PresenceRule& rule) {
    if (rule.rule_ids.empty()) {
        return rule.expression.kind == RuleExpression::Kind::matches ? Rule::field_pattern
                                                                     : Rule::field_relation;
    }
    const auto found = std::ranges::find(record_rules(), rule.rule_ids.front(), &RuleInfo::id);
    const auto number = found - record_rules().begin();
    if (found == record_rules().end() || static_cast<Rule>(number) < Rule::field_range) {
        throw DefinitionError(rule.where, "a check is reported as a rule of field.* or presence.*");
    }
    return static_cast<Rule>(number);
}

void narrow_when_it_fires(CompiledPresence& compiled) {
    const PresenceKind kind = compiled.rule->kind;
    const bool whole_items = std::ranges::all_of(
        compiled.fields, [](const Field* field) { return goes_with_its_item(*field); });
    const bool wants_any = kind == PresenceKind::required_any || kind == PresenceKind::together ||
                           (kind == PresenceKind::required && compiled.fields.size() == 1);
    if (compiled.rule->has_expression()) {
        compiled.fires_with_any = items_that_decide(compiled.expression);
    } else if (wants_any) {
        compiled.fires_with_none = whole_items ? item_mask(compiled) : 0;
    } else if (kind != PresenceKind::required) {
        compiled.fires_with_any = item_mask(compiled);
    } else if (whole_items) {
        compiled.met_by_all = item_mask(compiled);
    }
    for (const CompiledCondition& when : compiled.conditions) {
        if (!when.condition->negated && !when.condition->expression) {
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
    if (rule.has_expression()) {
        compiled.expression = compile_expression(edition, rule, rule.expression);
        find_deciding_range(compiled.expression);
        compiled.reported_as = rule_of_check(rule);
    } else if (rule.items.empty() && rule.kind != PresenceKind::linked) {
        throw DefinitionError(rule.where, "the rule names no item");
    }
    for (const std::string& path : rule.items) {
        compiled.fields.push_back(&field_of_rule(edition, rule, path));
    }
    for (const Condition& condition : rule.when) {
        CompiledCondition& when = compiled.conditions.emplace_back(CompiledCondition{&condition});
        if (condition.expression) {
            when.expression = compile_expression(edition, rule, *condition.expression);
        }
        when.field = condition.expression ? when.expression.fields.front()
                                          : &field_of_rule(edition, rule, condition.path);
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

void add_rule(CompiledPresence compiled, PresenceTables& tables) {
    const PresenceRule& rule = *compiled.rule;
    for (std::size_t index = 0; index < tables.requirements.size(); ++index) {
        if (tables.requirements[index]->id == rule.requirement) {
            compiled.requirement = tables.requirements[index];
            compiled.requirement_bit = bit_at(index);
        }
    }
    if (rule.is_across_records()) {
        if (constexpr std::size_t most_stream_rules = 16;
            tables.across_records.size() == most_stream_rules) {
            throw DefinitionError(rule.where,
                                  "an edition can have 16 rules across records at most");
        }
        tables.across_records.push_back(std::move(compiled));
    } else if (rule.kind == PresenceKind::linked || rule.is_on_request) {
        (rule.is_on_request ? tables.on_request : tables.linked).push_back(std::move(compiled));
    } else {
        if (compiled.is_in_masks) {
            add_to_masks(compiled, tables.by_type);
        }
        tables.unmasked_rules += compiled.is_in_masks ? 0 : 1;
        tables.rules.push_back(std::move(compiled));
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
    for (const Definition* definition : {&edition.definition(), &general_requirements()}) {
        for (const Requirement& requirement : definition->requirements) {
            tables.requirements.push_back(&requirement);
        }
        if (tables.requirements.size() > Requirement::most_in_an_edition) {
            throw DefinitionError(edition.definition().where, "there are too many requirements");
        }
        for (const PresenceRule& rule : definition->presence) {
            add_rule(compile_rule(edition, rule, tables.message_type), tables);
        }
    }
    std::ranges::stable_sort(tables.rules, {}, &CompiledPresence::is_in_masks);
    return tables;
}

}  // namespace northmark::detail
