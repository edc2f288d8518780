#include <algorithm>

#include "northmark/codec/requirement.hpp"
#include "notation/document.hpp"
#include "rules/presence.hpp"

namespace northmark {

namespace {

using detail::CompiledPresence;
using detail::Truth;

bool holds_explicit_item(const Record& record) {
    return std::ranges::any_of(record.edition().items(), [&](const Field& item) {
        return item.shape == Shape::explicit_length && record.has(item);
    });
}

/// Whether the record could have broken the rule.
bool is_exercised_by(const Record& record, const CompiledPresence& compiled) {
    using Kind = PresenceRule::Kind;
    const PresenceRule& rule = *compiled.rule;
    if (!detail::is_in_scope(record, compiled)) {
        return false;
    }
    if (rule.has_expression()) {
        return (record.present_items() & compiled.fires_with_any) != 0 &&
               detail::decide(compiled.expression, record, detail::decisive_truth(rule)).truth !=
                   Truth::unknown;
    }
    if (rule.kind == Kind::linked && rule.items.empty()) {
        return rule.rule_ids.front() != info(Rule::item_length).id || holds_explicit_item(record);
    }
    return rule.kind < Kind::nonzero ||
           std::ranges::any_of(
               compiled.fields, [&](const Field* field) { return record.has(*field); });
}

}  // namespace

std::string_view to_string(Strength strength) {
    constexpr std::array<std::string_view, 4> words{"shall", "should", "note", "second-hand"};
    return words.at(static_cast<std::size_t>(strength));
}

RuleOutcomes outcomes_of(const Record& record) {
    const detail::PresenceTables& tables = record.edition().presence_tables();
    RuleOutcomes outcomes;
    for (const auto* rules : {&tables.rules, &tables.linked, &tables.on_request}) {
        for (const CompiledPresence& compiled : *rules) {
            if ((compiled.requirement_bit & ~outcomes.applied) != 0 &&
                is_exercised_by(record, compiled)) {
                outcomes.applied |= compiled.requirement_bit;
            }
        }
    }
    std::vector<Fault> faults;
    for (const CompiledPresence& compiled : tables.on_request) {
        faults.clear();
        detail::check_presence(record, compiled, faults);
        outcomes.broken_on_request |= faults.empty() ? 0 : compiled.requirement_bit;
    }
    for (std::size_t index = 0; index < tables.across_records.size(); ++index) {
        const CompiledPresence& compiled = tables.across_records[index];
        const Truth truth = detail::is_in_scope(record, compiled)
                                ? detail::decide(compiled.expression, record, Truth::yes).truth
                                : Truth::unknown;
        const auto bit = static_cast<std::uint16_t>(bit_at(index));
        if (truth != Truth::unknown) {
            outcomes.applied |= compiled.requirement_bit;
            outcomes.stream_applied |= bit;
        }
        if (truth == Truth::yes) {
            outcomes.stream_holding |= bit;
        }
    }
    return outcomes;
}

void check_on_request(const Record& record, std::uint64_t wanted, std::vector<Fault>& faults) {
    const std::size_t first_new = faults.size();
    for (const CompiledPresence& compiled : record.edition().presence_tables().on_request) {
        if ((compiled.requirement_bit & wanted) != 0) {
            detail::check_presence(record, compiled, faults);
        }
    }
    for (Fault& fault : std::span(faults).subspan(first_new)) {
        fault.offset += record.block().offset;
    }
    // A narrower rule may have said the same.
    const std::span<const Fault> earlier(faults.data(), first_new);
    const auto repeated =
        std::ranges::remove_if(std::span(faults).subspan(first_new), [&](const Fault& fault) {
            return std::ranges::any_of(earlier, [&](const Fault& one) {
                return one.rule == fault.rule && one.field == fault.field &&
                       one.offset == fault.offset;
            });
        });
    faults.resize(faults.size() - repeated.size());
}

[[gnu::noinline]] const Requirement* requirement_of(const Edition* edition,
                                                    std::string_view rule_id, const Field* field) {
    if (edition == nullptr) {
        const Definition& general = general_requirements();
        const auto rule = std::ranges::find_if(general.presence, [&](const PresenceRule& one) {
            return std::ranges::count(one.rule_ids, rule_id) > 0;
        });
        return rule == general.presence.end()
                   ? nullptr
                   : &*std::ranges::find(general.requirements, rule->requirement, &Requirement::id);
    }
    const Requirement* found = nullptr;
    for (const CompiledPresence& link : edition->presence_tables().linked) {
        if (std::ranges::count(link.rule->rule_ids, rule_id) == 0) {
            continue;
        }
        if (std::ranges::any_of(link.fields, [&](const Field* named) {
                return field != nullptr && named->unit == field->unit;
            })) {
            return link.requirement;
        }
        found = found == nullptr && link.fields.empty() ? link.requirement : found;
    }
    return found;
}

const Definition& general_requirements() {
    static const Definition general = detail::read_statements("part1.def").definition;
    return general;
}

std::optional<double> evaluate(const RuleExpression& expression, const Record& record,
                               std::size_t repetition) {
    detail::CompiledExpression compiled{&expression,
                                        std::vector<const Field*>(RuleExpression::most_paths)};
    for_each_term(expression, [&](const RuleExpression& term) {
        if (term.is_path()) {
            compiled.fields.at(term.slot) = record.edition().find(term.text);
        }
    });
    const detail::Operands operands = detail::locate_operands(compiled, record);
    const double value = detail::value_of(
        expression, {operands, record.block().octets, record.offset_in_block()}, repetition);
    return std::isnan(value) ? std::nullopt : std::optional(value);
}

}  // namespace northmark
