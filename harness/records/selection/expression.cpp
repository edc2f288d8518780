#include "harness/records/selection/expression.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <compare>

namespace northmark {
namespace {

std::string_view without_padding(std::string_view text) {
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// What orders hex numbers of any width: the count of digits without leading zeros, and those.
std::pair<std::size_t, std::string> hex_magnitude(std::string text) {
    for (char& character : text) {
        character = static_cast<char>(std::tolower(static_cast<unsigned char>(character)));
    }
    text.erase(0, text.find_first_not_of("0x"));
    return {text.size(), text};
}

[[gnu::noinline]] std::partial_ordering order_against(const Value& value, const std::string& text) {
    if (value.field().is_text()) {
        return without_padding(value.text()) <=> without_padding(text);
    }
    if (value.field().is_hex()) {
        return hex_magnitude(value.text()) <=> hex_magnitude(text);
    }
    return value.label() == text ? std::partial_ordering::equivalent
                                 : std::partial_ordering::unordered;
}

}  // namespace

bool Expression::compares(Operator op, const Value& value, const Literal& literal) {
    const std::partial_ordering order =
        literal.number && !value.field().is_text() && !value.field().is_hex()
            ? value.number() <=> *literal.number
            : order_against(value, literal.text);
    switch (op) {
        case Operator::equal:
            return std::is_eq(order);
        case Operator::less:
            return std::is_lt(order);
        case Operator::less_or_equal:
            return std::is_lteq(order);
        case Operator::greater:
            return std::is_gt(order);
        case Operator::greater_or_equal:
            return std::is_gteq(order);
        default:
            return !std::is_eq(order);
    }
}

template <typename AnyRecord>
bool Expression::holds(const Node& node, const AnyRecord& record) {
    const auto operand_holds = [&](const Node& operand) { return holds(operand, record); };
    if (node.op == Operator::any) {
        return std::ranges::any_of(node.operands, operand_holds);
    }
    if (node.op == Operator::all) {
        return std::ranges::all_of(node.operands, operand_holds);
    }
    if (node.op == Operator::negation) {
        return !operand_holds(node.operands.front());
    }
    const Field* field = node.path->in(record.edition());
    if (field == nullptr || node.op == Operator::present) {
        return field != nullptr && record.has(*field);
    }
    for (std::size_t repetition = 0; const auto value = record.get(*field, repetition);
         ++repetition) {
        for (const Literal& literal : node.literals) {
            if (compares(node.op, *value, literal)) {
                return true;
            }
        }
    }
    return false;
}

bool Expression::matches(const Record& record) const {
    return holds(root_, record);
}

bool Expression::matches(const FieldRow& row) const {
    return holds(root_, row);
}

void Expression::add_fields(const Node& node, const Edition& edition,
                            std::vector<const Field*>& fields) {
    if (node.path) {
        fields.push_back(node.path->in(edition));
    }
    for (const Node& operand : node.operands) {
        add_fields(operand, edition, fields);
    }
}

double Expression::comparison_distance(const Node& node, const Record& record) {
    constexpr double absent = 2;
    constexpr double least = 1e-9;
    const Field* field = node.path->in(record.edition());
    const auto value = field == nullptr ? std::nullopt : record.get(*field);
    if (!value) {
        return absent;
    }
    double nearest = 1;
    for (const Literal& literal : node.literals) {
        if (literal.number && !value->field().is_text() && !value->field().is_hex()) {
            const double gap = std::max(std::abs(value->number() - *literal.number), least);
            nearest = std::min(nearest, gap / (1 + gap));
        }
    }
    return nearest;
}

double Expression::distance(const Node& node, const Record& record) {
    if (holds(node, record)) {
        return 0;
    }
    if (node.path) {
        return comparison_distance(node, record);
    }
    if (node.op == Operator::negation) {
        return 1;
    }
    double total = distance(node.operands.front(), record);
    for (const Node& operand : std::span(node.operands).subspan(1)) {
        const double part = distance(operand, record);
        total = node.op == Operator::all ? total + part : std::min(total, part);
    }
    return total;
}

/// What the node gives for every record of the category; empty when that depends on the record.
std::optional<bool> Expression::outcome_in(const Node& node, Category category) {
    if (node.path) {
        return node.path->category() == category ? std::nullopt : std::optional(false);
    }
    if (node.op == Operator::negation) {
        const auto outcome = outcome_in(node.operands.front(), category);
        return outcome ? std::optional(!*outcome) : std::nullopt;
    }
    const bool decisive = node.op == Operator::any;
    bool is_certain = true;
    for (const Node& operand : node.operands) {
        const auto outcome = outcome_in(operand, category);
        if (outcome.value_or(!decisive) == decisive) {
            return decisive;
        }
        is_certain = is_certain && outcome.has_value();
    }
    return is_certain ? std::optional(!decisive) : std::nullopt;
}

std::pair<const Field*, std::vector<double>> Expression::required_values(
    const Edition& edition) const {
    for (const Node& node :
         root_.op == Operator::all ? std::span(root_.operands) : std::span(&root_, 1)) {
        const Field* field = node.op == Operator::equal ? node.path->in(edition) : nullptr;
        if (field == nullptr || field->shape != Shape::element || field->choice != nullptr ||
            field->is_repeated() || field->is_text() || field->is_hex()) {
            continue;
        }
        std::vector<double> values;
        for (const Literal& literal : node.literals) {
            if (literal.number) {
                values.push_back(*literal.number);
            }
        }
        if (values.size() == node.literals.size()) {
            return {field, values};
        }
    }
    return {};
}

bool Expression::may_match(Category category) const {
    return outcome_in(root_, category).value_or(true);
}

}  // namespace northmark
