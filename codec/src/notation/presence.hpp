#pragma once

#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// Reads the rest of a `rules` line, and the presence rules and tables below it.
void read_presence_rules(Scanner& scanner, Definition& definition);

}  // namespace northmark::detail
