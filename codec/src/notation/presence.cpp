#include "notation/presence.hpp"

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
    Condition condition{.path = std::string(scanner.word("an item or field")), .negated = negated};
    if (scanner.accept_symbol("=")) {
        do {
            condition.values.push_back(scanner.whole_number("a raw value"));
        } while (scanner.at_digit());
    }
    return condition;
}

void read_rule_kind(Scanner& scanner, PresenceRule& rule) {
    if (scanner.accept_word("require")) {
        rule.kind =
            scanner.accept_word("any") ? PresenceKind::required_any : PresenceKind::required;
    } else if (scanner.accept_word("forbid")) {
        rule.kind = PresenceKind::forbidden;
    } else if (scanner.accept_word("nonzero")) {
        rule.kind = PresenceKind::nonzero;
    } else if (scanner.accept_word("one-subfield")) {
        rule.kind = PresenceKind::one_subfield;
    } else if (scanner.accept_word("allow")) {
        rule.kind = PresenceKind::together;
        rule.when.push_back({.path = std::string(scanner.word("an item"))});
        scanner.expect_word("only");
        scanner.expect_word("with");
    } else {
        scanner.fail_expecting("require, forbid, allow, nonzero, one-subfield or table");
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
        } else {
            scanner.fail_expecting("when, unless, in, first-in-block or advisory");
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

}  // namespace

void read_presence_rules(Scanner& scanner, Definition& definition) {
    const std::string clause = scanner.at('"') ? scanner.quoted("a clause") : "";
    scanner.expect_end();
    for (const OutlineLine* line : children_of(scanner.line())) {
        Scanner rule_scanner(*line);
        PresenceRule rule{.clause = clause, .where = line->where()};
        if (rule_scanner.accept_word("table")) {
            read_presence_table(rule_scanner, std::move(rule), definition.presence);
        } else {
            read_rule_kind(rule_scanner, rule);
            read_rule_scope(rule_scanner, rule);
            expect_no_children(*line);
            add_presence_rule(definition.presence, std::move(rule));
        }
    }
}

}  // namespace northmark::detail
