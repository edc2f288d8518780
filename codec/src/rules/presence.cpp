#include "rules/presence.hpp"

#include <algorithm>

#include "northmark/codec/visit.hpp"

namespace northmark::detail {
namespace {

bool says_nothing(const Record& record, const PresenceRule& rule, const Field& field) {
    std::optional<bool> is_zero;
    for_each_significant_value(record, rule, field, [&](const Value& value) {
        is_zero = is_zero.value_or(true) && value.is_zero();
    });
    return is_zero.value_or(rule.kind == PresenceRule::Kind::nonzero);
}

class PresenceCheck {
public:
    PresenceCheck(const Record& record, const CompiledPresence& compiled,
                  std::vector<Fault>& faults)
        : record_(record), compiled_(compiled), rule_(*compiled.rule), faults_(faults) {}

    void run() {
        if (!is_in_scope(record_, compiled_)) {
            return;
        }
        using Kind = PresenceRule::Kind;
        if (rule_.has_expression()) {
            check_expression();
        } else if (rule_.kind != Kind::required_any && rule_.kind != Kind::together) {
            for (const Field* field : compiled_.fields) {
                check_field(*field);
            }
        } else if (std::ranges::none_of(compiled_.fields, [this](const Field* field) {
                       return record_.has(*field);
                   })) {
            const bool has_companion = rule_.kind == Kind::together && !rule_.when.empty();
            report(rule_.kind == Kind::together ? Rule::presence_together : Rule::presence_missing,
                   has_companion ? *compiled_.conditions.front().field : *compiled_.fields.front());
        }
    }

private:
    /// The finding lies at the first field of the expression that has a value, or else is absent.
    void check_expression() {
        const Decision decision = decide(compiled_.expression, record_, decisive_truth(rule_));
        if (decision.truth != Truth::no) {
            return;
        }
        for (const Field* field : compiled_.expression.fields) {
            if (const auto value =
                    record_.get(*field, field->is_repeated() ? decision.repetition : 0)) {
                report(compiled_.reported_as, value->field(), value->raw());
                faults_.back().offset = value->bit() / 8;
                faults_.back().size =
                    static_cast<std::uint32_t>((value->bit() % 8 + value->field().bits + 7) / 8);
                faults_.back().available = 1;
                return;
            }
        }
        report(compiled_.reported_as, *compiled_.expression.fields.front());
    }

    void check_field(const Field& field) {
        using Kind = PresenceRule::Kind;
        if (!record_.has(field)) {
            if (rule_.kind == Kind::required) {
                report(Rule::presence_missing, field);
            }
        } else if (rule_.kind == Kind::forbidden) {
            report(Rule::presence_forbidden, field);
        } else if ((rule_.kind == Kind::nonzero || rule_.kind == Kind::trimmed) &&
                   says_nothing(record_, rule_, field)) {
            report(Rule::presence_needless, *field.unit);
        } else if (rule_.kind == Kind::one_subfield && field.shape == Shape::compound) {
            const Indicator indicator =
                read_indicator(field, record_.block().octets, record_.locate(field).begin);
            if (const int subfields = std::popcount(indicator.slots); subfields > 1) {
                report(Rule::presence_forbidden, field, static_cast<std::uint64_t>(subfields));
            }
        }
    }

    /// What is absent is marked at the FSPEC.
    void report(Rule rule, const Field& field, std::uint64_t found = 0) {
        Extent marked = record_.locate(*field.unit);
        if (!marked) {
            marked = extent_of(record_.offset_in_block(), record_.fspec().size());
        }
        faults_.push_back({.rule = rule,
                           .offset = marked.begin,
                           .size = marked.size,
                           .field = &field,
                           .found = found,
                           .presence = &rule_,
                           .advisory = rule_.advisory,
                           .requirement = compiled_.requirement});
    }

    const Record& record_;
    const CompiledPresence& compiled_;
    const PresenceRule& rule_;
    std::vector<Fault>& faults_;
};

bool surely_holds(const CompiledExpression& expression, const Record& record) {
    const auto value =
        expression.deciding != nullptr ? record.get(*expression.deciding) : std::nullopt;
    return value && value->number() >= expression.lowest && value->number() <= expression.highest;
}

bool may_fire(const CompiledPresence& compiled, const Record& record) {
    const std::uint64_t present = record.present_items();
    return (present & compiled.fires_with_none) == 0 && (present & compiled.fires_with_any) != 0 &&
           (present & compiled.fires_with_all) == compiled.fires_with_all &&
           (compiled.met_by_all & ~present) != 0 &&
           (compiled.uap == nullptr || compiled.uap == &record.uap_table());
}

}  // namespace

bool holds(const Record& record, const CompiledCondition& when) {
    const Condition& condition = *when.condition;
    if (condition.expression) {
        return (decide(when.expression, record, Truth::yes).truth == Truth::yes) !=
               condition.negated;
    }
    if (condition.values.empty()) {
        return record.has(*when.field) != condition.negated;
    }
    auto value = record.get(*when.field);
    // A type that is absent or undefined is a finding of its own, and implies nothing more.
    if (when.field->structure->role == Role::message_type &&
        (!value || (when.field->content == Content::code && !when.field->code(value->raw())))) {
        return false;
    }
    for (std::size_t next = 1; value && std::ranges::count(condition.values, value->raw()) == 0;
         ++next) {
        value = when.field->is_repeated() ? record.get(*when.field, next) : std::nullopt;
    }
    return value.has_value() != condition.negated;
}

bool is_in_scope(const Record& record, const CompiledPresence& compiled) {
    return (record.present_items() & compiled.fires_with_all) == compiled.fires_with_all &&
           (compiled.uap == nullptr || compiled.uap == &record.uap_table()) &&
           (!compiled.rule->first_in_block || record.is_first_in_block()) &&
           std::ranges::all_of(compiled.conditions,
                               [&](const CompiledCondition& when) { return holds(record, when); });
}

void for_each_significant_value(const Record& record, const PresenceRule& rule, const Field& field,
                                const std::function<void(const Value&)>& take) {
    struct Elements : RecordVisitor {
        std::uint32_t from_bit;
        const std::function<void(const Value&)>& take;

        void element(const Value& value) const {
            if (value.field().bit_offset >= from_bit) {
                take(value);
            }
        }
    } elements{{}, field.bit_offset, take};
    const Field& unit = *field.unit;
    const Extent extent = record.locate(unit);
    if (rule.kind == PresenceRule::Kind::trimmed) {
        const auto last = std::ranges::find(unit.part_ends, extent.size);
        if (last == unit.part_ends.end() || last == unit.part_ends.begin()) {
            return;
        }
        elements.from_bit = *(last - 1) * 8;
    }
    if (record.has(field)) {
        RecordWalk<Elements>(record, elements).unit(unit, extent);
    }
}

[[gnu::noinline]] void check_presence(const Record& record, const CompiledPresence& compiled,
                                      std::vector<Fault>& faults) {
    PresenceCheck(record, compiled, faults).run();
}

void check_presence(const Record& record, std::vector<Fault>& faults) {
    const PresenceTables& tables = record.edition().presence_tables();
    const auto type = tables.message_type ? record.get(*tables.message_type) : std::nullopt;
    const ItemMasks& masks = type ? tables.by_type[type->raw()] : tables.by_type.back();
    const std::uint64_t present = record.present_items();
    const bool fits_masks = ((masks.required & ~present) | (masks.forbidden & present)) == 0;
    const std::size_t count = fits_masks ? tables.unmasked_rules : tables.rules.size();
    for (const CompiledPresence& compiled : std::span(tables.rules).first(count)) {
        if (may_fire(compiled, record) && !surely_holds(compiled.expression, record)) {
            check_presence(record, compiled, faults);
        }
    }
}

}  // namespace northmark::detail
