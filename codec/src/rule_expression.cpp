#include "northmark/codec/rule_expression.hpp"

#include <algorithm>
#include <array>

#include "northmark/codec/fault.hpp"

namespace northmark {

namespace {

using TermKind = RuleExpression::Kind;

std::string range_text(const RuleExpression& first, const RuleExpression& last) {
    return format_number(first.number) + (first == last ? "" : ".." + format_number(last.number));
}

/// Higher binds tighter.
int precedence_of(TermKind kind) {
    switch (kind) {
        case TermKind::either:
            return 1;
        case TermKind::both:
            return 2;
        case TermKind::negation:
            return 3;
        case TermKind::among:
        case TermKind::equal:
        case TermKind::less:
        case TermKind::at_most:
        case TermKind::matches:
            return 4;
        case TermKind::sum:
        case TermKind::difference:
            return 5;
        case TermKind::product:
        case TermKind::quotient:
            return 6;
        default:
            return 7;
    }
}

std::string_view word_of(TermKind kind) {
    constexpr std::array<std::string_view, 19> words{
        "",  "",  "",  "not", "and", "or",   "=",    "=",         "<",      "<=",
        "+", "-", "*", "/",   "abs", "bits", "pick", "polar-gap", "matches"};
    return words.at(static_cast<std::size_t>(kind));
}

std::string operand_text(const RuleExpression& operand, int least_precedence) {
    return precedence_of(operand.kind) < least_precedence ? '(' + to_string(operand) + ')'
                                                          : to_string(operand);
}

}  // namespace

std::string to_string(const RuleExpression& expression) {
    const std::vector<RuleExpression>& operands = expression.operands;
    const int precedence = precedence_of(expression.kind);
    if (expression.kind == TermKind::number) {
        return format_number(expression.number);
    }
    if (expression.is_path()) {
        const bool looks_like_number =
            expression.text.find_first_not_of("0123456789/") == std::string::npos;
        return looks_like_number ? 'I' + expression.text : expression.text;
    }
    std::string text(word_of(expression.kind));
    if (expression.kind == TermKind::negation) {
        return text + ' ' + operand_text(operands.front(), precedence_of(TermKind::number));
    }
    if (precedence == precedence_of(TermKind::number)) {
        for (const RuleExpression& operand : operands) {
            text += (&operand == &operands.front() ? "(" : ", ") + to_string(operand);
        }
        return text + ')';
    }
    text = operand_text(operands.front(), precedence) + ' ' + text;
    if (expression.kind == TermKind::matches) {
        return text + " \"" + expression.text + '"';
    }
    if (expression.kind != TermKind::among) {
        return text + ' ' + operand_text(operands.back(), precedence + 1);
    }
    for (std::size_t first = 1; first + 1 < operands.size(); first += 2) {
        text += ' ' + range_text(operands[first], operands[first + 1]);
    }
    return text;
}

}  // namespace northmark
