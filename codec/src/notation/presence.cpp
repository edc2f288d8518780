#include "notation/presence.hpp"

#include <algorithm>

#include "northmark/codec/requirement.hpp"
#include "notation/expressions.hpp"

namespace northmark::detail {
namespace {

using PresenceKind = PresenceRule::Kind;

void add_presence_rule(std::vector<PresenceRule>& rules, PresenceRule rule) {
    constexpr std::size_t max_rules = 1024;
    constexpr std::size_t max_paths = 256;
    if (rules.size() == max_rules) {
        throw DefinitionError(rule.where, "more than 1024 presence rules");
    }
    if (rule.items.size() + rule.when.size() > max_paths) {
        throw DefinitionError(rule.where, "a rule may not name more than 256 items and fields");
    }
    rules.push_back(std::move(rule));
}

std::vector<std::string> read_rule_paths(Scanner& scanner) {
    if (!scanner.at_name()) {
        scanner.fail_expecting("an item");
    }
    std::vector<std::string> paths;
    while (scanner.at_name()) {
        paths.emplace_back(scanner.word("an item"));
    }
    return paths;
}

Condition read_rule_condition(Scanner& scanner, bool negated) {
    if (scanner.at('(')) {
        return {.negated = negated, .expression = read_rule_expression(scanner)};
    }
    Condition condition{.path = std::string(scanner.word("an item or field")), .negated = negated};
    if (scanner.accept_symbol("=")) {
        do {
            condition.values.push_back(scanner.whole_number("a raw value"));
        } while (scanner.at_digit());
    }
    return condition;
}

bool accept_rule_across_records(Scanner& scanner, PresenceRule& rule) {
    constexpr std::array<std::string_view, 5> words{"keep", "steady", "first", "once", "count"};
    const auto* word = std::ranges::find(words, scanner.peek_word());
    if (word == words.end()) {
        return false;
    }
    scanner.expect_word(*word);
    rule.kind = static_cast<PresenceKind>(static_cast<std::ptrdiff_t>(PresenceKind::keep) +
                                          (word - words.begin()));
    rule.expression = read_rule_expression(scanner);
    scanner.expect_word("per");
    if (rule.kind == PresenceKind::per_turn) {
        scanner.expect_word("turn");
        rule.allows_fewer = scanner.accept_symbol("<");
        scanner.expect_symbol("=");
        rule.count = scanner.number_between(0, 65535, "a count");
    } else if (scanner.accept_word("track")) {
        rule.is_per_track = true;
    } else if (!scanner.accept_word("source")) {
        scanner.fail_expecting("'source' or 'track'");
    }
    return true;
}

bool accept_check(Scanner& scanner, PresenceRule& rule) {
    if (!scanner.accept_word("check")) {
        return false;
    }
    rule.kind = scanner.accept_word("any") ? PresenceKind::check_any : PresenceKind::check;
    rule.expression = read_rule_expression(scanner);
    if (scanner.accept_word("as")) {
        rule.rule_ids.emplace_back(scanner.word("a rule id"));
    }
    return true;
}

bool accept_link(Scanner& scanner, PresenceRule& rule) {
    if (!scanner.accept_word("by")) {
        return false;
    }
    rule.kind = PresenceKind::linked;
    if (scanner.accept_word("layout")) {
        for (const Rule one :
             {Rule::fspec_empty, Rule::uap_selector, Rule::item_truncated, Rule::item_extent,
              Rule::item_subfield, Rule::item_repetition, Rule::field_range, Rule::field_code,
              Rule::field_charset, Rule::message_type}) {
            rule.rule_ids.emplace_back(info(one).id);
        }
    }
    while (rule.rule_ids.empty() || scanner.peek_word().find('.') != std::string_view::npos) {
        const std::string_view id = scanner.peek_word();
        if (!id.starts_with("stream.") &&
            std::ranges::count(record_rules(), id, &RuleInfo::id) == 0) {
            scanner.fail_expecting("a rule id, or 'layout'");
        }
        rule.rule_ids.emplace_back(scanner.word("a rule id"));
    }
    if (scanner.accept_word("at")) {
        rule.items = read_rule_paths(scanner);
    }
    return true;
}

void read_rule_kind(Scanner& scanner, PresenceRule& rule) {
    if (accept_check(scanner, rule) || accept_link(scanner, rule) ||
        accept_rule_across_records(scanner, rule)) {
        return;
    }
    if (scanner.accept_word("require")) {
        rule.kind =
            scanner.accept_word("any") ? PresenceKind::required_any : PresenceKind::required;
    } else if (scanner.accept_word("forbid")) {
        rule.kind = PresenceKind::forbidden;
    } else if (scanner.accept_word("nonzero")) {
        rule.kind = PresenceKind::nonzero;
    } else if (scanner.accept_word("trimmed")) {
        rule.kind = PresenceKind::trimmed;
    } else if (scanner.accept_word("one-subfield")) {
        rule.kind = PresenceKind::one_subfield;
    } else if (scanner.accept_word("allow")) {
        rule.kind = PresenceKind::together;
        rule.when.push_back({.path = std::string(scanner.word("an item"))});
        scanner.expect_word("only");
        scanner.expect_word("with");
    } else {
        scanner.fail_expecting(
            "require, forbid, allow, nonzero, trimmed, one-subfield, table, check, keep, steady, "
            "first, once, count or by");
    }
    rule.items = read_rule_paths(scanner);
}

void read_rule_scope(Scanner& scanner, PresenceRule& rule) {
    while (!scanner.at_end()) {
        if (scanner.accept_word("when")) {
            rule.when.push_back(read_rule_condition(scanner, false));
        } else if (scanner.accept_word("unless")) {
            rule.when.push_back(read_rule_condition(scanner, true));
        } else if (scanner.accept_word("in")) {
            rule.uap = scanner.word("the name of a UAP");
        } else if (scanner.accept_word("first-in-block")) {
            rule.first_in_block = true;
        } else if (scanner.accept_word("advisory")) {
            rule.advisory = true;
        } else if (scanner.accept_word("widely-broken")) {
            rule.advisory = rule.is_widely_broken = true;
        } else if (!rule.requirement.empty() && rule.kind < PresenceKind::linked &&
                   scanner.accept_word("on-request")) {
            rule.advisory = rule.is_on_request = true;
        } else {
            scanner.fail_expecting(
                "when, unless, in, first-in-block, advisory, widely-broken or on-request");
        }
    }
}

struct PresenceRow {
    std::vector<std::string> items;
    std::string cells;
};

PresenceRow read_presence_row(const OutlineLine& line, std::size_t columns) {
    Scanner scanner(line);
    PresenceRow row{.items = read_rule_paths(scanner)};
    scanner.expect_symbol(":");
    while (!scanner.at_end()) {
        if (scanner.peek_word().find_first_not_of("MOXmx") != std::string_view::npos) {
            scanner.fail_expecting("M, O or X, or m or x for an advisory rule");
        }
        row.cells += scanner.word("M, O or X");
    }
    if (row.cells.size() != columns) {
        throw DefinitionError(line.where(), "this row has " + std::to_string(row.cells.size()) +
                                                " cells, and the table " + std::to_string(columns) +
                                                " columns");
    }
    expect_no_children(line);
    return row;
}

/// Makes one rule for each kind of cell in each column.
void read_presence_table(Scanner& scanner, PresenceRule common, std::vector<PresenceRule>& rules) {
    const Condition columns = read_rule_condition(scanner, false);
    if (columns.values.empty()) {
        scanner.fail_expecting("'=' and the value that heads each column");
    }
    read_rule_scope(scanner, common);
    std::vector<PresenceRow> rows;
    for (const OutlineLine* line : children_of(scanner.line())) {
        rows.push_back(read_presence_row(*line, columns.values.size()));
    }
    for (std::size_t column = 0; column < columns.values.size(); ++column) {
        for (const char cell : {'M', 'X', 'm', 'x'}) {
            PresenceRule rule = common;
            rule.kind =
                cell == 'M' || cell == 'm' ? PresenceKind::required : PresenceKind::forbidden;
            rule.advisory = common.advisory || cell == 'm' || cell == 'x';
            rule.when.push_back({.path = columns.path, .values = {columns.values[column]}});
            for (const PresenceRow& row : rows) {
                if (row.cells[column] == cell) {
                    rule.items.insert(rule.items.end(), row.items.begin(), row.items.end());
                }
            }
            if (!rule.items.empty()) {
                add_presence_rule(rules, std::move(rule));
            }
        }
    }
}

void read_rules_below(const OutlineLine& heading, PresenceRule common,
                      std::vector<PresenceRule>& rules) {
    for (const OutlineLine* line : children_of(heading)) {
        Scanner scanner(*line);
        common.where = line->where();
        if (scanner.accept_word("table")) {
            read_presence_table(scanner, common, rules);
        } else {
            PresenceRule rule = common;
            read_rule_kind(scanner, rule);
            read_rule_scope(scanner, rule);
            expect_no_children(*line);
            add_presence_rule(rules, std::move(rule));
        }
    }
}

Strength read_strength(Scanner& scanner) {
    for (const Strength strength :
         {Strength::shall, Strength::should, Strength::note, Strength::second_hand}) {
        if (scanner.accept_word(to_string(strength))) {
            return strength;
        }
    }
    scanner.fail_expecting("shall, should, note or second-hand");
}

}  // namespace

void read_presence_rules(Scanner& scanner, Definition& definition) {
    const std::string clause = scanner.at('"') ? scanner.quoted("a clause") : "";
    scanner.expect_end();
    read_rules_below(scanner.line(), {.clause = clause}, definition.presence);
}

std::string requirement_id(Category category, std::string_view name) {
    return name.starts_with("P1-") ? std::string(name)
                                   : to_string(category).substr(3) + '-' + std::string(name);
}

bool remove_requirement(Definition& definition, const std::string& id) {
    std::erase_if(definition.presence,
                  [&](const PresenceRule& rule) { return rule.requirement == id; });
    return std::erase_if(definition.requirements,
                         [&](const Requirement& one) { return one.id == id; }) > 0;
}

void read_requirements(Scanner& scanner, Definition& definition) {
    const std::string document = scanner.quoted("the document and its edition");
    scanner.expect_end();
    for (const OutlineLine* line : children_of(scanner.line())) {
        Scanner heading(*line);
        Requirement requirement{.id = requirement_id(definition.category, heading.word("a name")),
                                .document = document};
        requirement.strength = read_strength(heading);
        requirement.clause = heading.quoted("a clause");
        requirement.text = heading.quoted("a sentence");
        heading.expect_end();
        if (line->below.empty()) {
            heading.fail("expected its rules on indented lines below");
        }
        remove_requirement(definition, requirement.id);
        if (definition.requirements.size() == Requirement::most_in_an_edition) {
            throw DefinitionError(line->where(), "there are too many requirements");
        }
        read_rules_below(*line,
                         {.advisory = requirement.strength != Strength::shall,
                          .clause = document + ", " + requirement.clause,
                          .requirement = requirement.id},
                         definition.presence);
        definition.requirements.push_back(std::move(requirement));
    }
}

}  // namespace northmark::detail
