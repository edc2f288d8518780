#include "rules/presence.hpp"

#include <algorithm>

#include "northmark/codec/visit.hpp"

namespace northmark::detail {
namespace {

/// Whether every element of `field`'s unit is zero, from `field` on.
bool says_nothing(const Record& record, const Field& field) {
    struct ZeroTest : RecordVisitor {
        std::uint32_t from_bit;
        bool is_zero = true;
        void element(const Value& value) {
            is_zero = is_zero && (value.field().bit_offset < from_bit || value.is_zero());
        }
    } test{{}, field.bit_offset};
    RecordWalk<ZeroTest>(record, test).unit(*field.unit, record.locate(*field.unit));
    return test.is_zero;
}

class PresenceCheck {
public:
    PresenceCheck(const Record& record, const CompiledPresence& compiled,
                  std::vector<Fault>& faults)
        : record_(record), compiled_(compiled), rule_(*compiled.rule), faults_(faults) {}

    void check_field() {
        if (!applies()) {
            return;
        }
        using Kind = PresenceRule::Kind;
        if (rule_.kind != Kind::required_any && rule_.kind != Kind::together) {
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
    [[nodiscard]] bool applies() const {
        return (!rule_.first_in_block || record_.is_first_in_block()) &&
               std::ranges::all_of(compiled_.conditions,
                                   [this](const CompiledCondition& when) { return holds(when); });
    }

    [[nodiscard]] bool holds(const CompiledCondition& when) const {
        const Condition& condition = *when.condition;
        if (condition.values.empty()) {
            return record_.has(*when.field) != condition.negated;
        }
        const auto value = record_.get(*when.field);
        // A type that is absent or undefined is a finding of its own, and implies nothing more.
        if (when.field->structure->role == Role::message_type &&
            (!value || (when.field->content == Content::code && !when.field->code(value->raw())))) {
            return false;
        }
        const bool is_listed =
            value && std::ranges::find(condition.values, value->raw()) != condition.values.end();
        return is_listed != condition.negated;
    }

    void check_field(const Field& field) {
        using Kind = PresenceRule::Kind;
        if (!record_.has(field)) {
            if (rule_.kind == Kind::required) {
                report(Rule::presence_missing, field);
            }
        } else if (rule_.kind == Kind::forbidden) {
            report(Rule::presence_forbidden, field);
        } else if (rule_.kind == Kind::nonzero && says_nothing(record_, field)) {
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
            marked = extent_of(record_.offset() - record_.block().offset, record_.fspec().size());
        }
        faults_.push_back({.rule = rule,
                           .offset = marked.begin,
                           .size = marked.size,
                           .field = &field,
                           .found = found,
                           .presence = &rule_,
                           .advisory = rule_.advisory});
    }

    const Record& record_;
    const CompiledPresence& compiled_;
    const PresenceRule& rule_;
    std::vector<Fault>& faults_;
};

[[gnu::noinline]] void check_presence(const Record& record, const CompiledPresence& compiled,
                                      std::vector<Fault>& faults) {
    PresenceCheck(record, compiled, faults).check_field();
}

bool may_fire(const CompiledPresence& compiled, const Record& record) {
    const std::uint64_t present = record.present_items();
    return (present & compiled.fires_with_none) == 0 && (present & compiled.fires_with_any) != 0 &&
           (present & compiled.fires_with_all) == compiled.fires_with_all &&
           (compiled.met_by_all & ~present) != 0 &&
           (compiled.uap == nullptr || compiled.uap == &record.uap_table());
}

}  // namespace

void check_presence(const Record& record, std::vector<Fault>& faults) {
    const PresenceTables& tables = record.edition().presence_tables();
    const auto type = tables.message_type ? record.get(*tables.message_type) : std::nullopt;
    const ItemMasks& masks = type ? tables.by_type[type->raw()] : tables.by_type.back();
    const std::uint64_t present = record.present_items();
    const bool fits_masks = ((masks.required & ~present) | (masks.forbidden & present)) == 0;
    const std::size_t count = fits_masks ? tables.unmasked_rules : tables.rules.size();
    for (const CompiledPresence& compiled : std::span(tables.rules).first(count)) {
        if (may_fire(compiled, record)) {
            check_presence(record, compiled, faults);
        }
    }
}

}  // namespace northmark::detail
