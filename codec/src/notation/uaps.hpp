#pragma once

#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// Reads the rest of a `uap` statement. It takes the place of a UAP of the same name.
void read_uap(Scanner& scanner, Definition& definition);

/// Reads the rest of an `frn` statement, which changes a UAP from one FRN on.
void read_frn_change(Scanner& scanner, Definition& definition);

/// Null when `definition` has no UAP of that name.
[[nodiscard]] Uap* uap_named(Definition& definition, std::string_view name);

/// Replaces its namesake from another text. Throws for one from the same text.
void add_uap(Definition& definition, Uap uap);

}  // namespace northmark::detail
