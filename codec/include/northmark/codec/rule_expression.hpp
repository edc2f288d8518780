#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace northmark {

/// A condition on the values of one record, as a definition states it. Its numbers are physical
/// values. What needs a value that the record lacks is unknown, and so neither holds nor fails.
struct RuleExpression {
    static constexpr std::size_t most_paths = 16;

    enum class Kind : std::uint8_t {
        number,
        value,     ///< Of the field at `text`.
        presence,  ///< Of the item or field at `text`.
        negation,
        both,
        either,
        among,  ///< The first operand lies in a range. Each further two are the ends of one.
        equal,
        less,
        at_most,
        sum,
        difference,
        product,
        quotient,
        absolute,
        bits,       ///< Of a field: the lowest that is wanted, counted from 0, and how many.
        pick,       ///< The operand that the first one numbers, from 0.
        polar_gap,  ///< The distance from X and Y to a range and an azimuth in degrees.
        matches,    ///< The text of a field fits the pattern in `text`.
    };

    Kind kind = Kind::number;
    double number = 0;
    std::string text;
    std::uint8_t slot = 0;  ///< Of a path: equal paths in one expression have equal slots.
    std::vector<RuleExpression> operands;

    [[nodiscard]] bool is_path() const { return kind == Kind::value || kind == Kind::presence; }

    friend bool operator==(const RuleExpression&, const RuleExpression&) = default;
};

/// In the notation of definitions.
[[nodiscard]] std::string to_string(const RuleExpression& expression);

/// Calls `take` for the expression and all within it, from left to right.
template <typename Expression, typename Take>
void for_each_term(Expression& expression, const Take& take) {
    take(expression);
    for (Expression& operand : expression.operands) {
        for_each_term(operand, take);
    }
}

}  // namespace northmark
