#pragma once

#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// Reads the rest of a `rules` line, and the presence rules and tables below it.
void read_presence_rules(Scanner& scanner, Definition& definition);

/// The statement `requirements`, after that word. One that is defined already is replaced.
void read_requirements(Scanner& scanner, Definition& definition);

/// Takes out a requirement with its rules. Returns whether it was there.
bool remove_requirement(Definition& definition, const std::string& id);

/// "048-track-number" for that name in CAT048.
[[nodiscard]] std::string requirement_id(Category category, std::string_view name);

}  // namespace northmark::detail
