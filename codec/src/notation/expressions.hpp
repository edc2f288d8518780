#pragma once

#include "northmark/codec/rule_expression.hpp"
#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// Reads a condition with the parentheses around it.
[[nodiscard]] RuleExpression read_rule_expression(Scanner& scanner);

}  // namespace northmark::detail
