#pragma once

#include <string>
#include <string_view>

#include "northmark/codec/definition.hpp"

namespace northmark {

/// Reads one whole edition, in Northmark's notation or as upstream `.ast` text. `file` names it in
/// errors. Text that builds on another edition goes to `Catalog::add` instead.
/// Throws `DefinitionError`.
[[nodiscard]] Definition parse_definition(std::string text, std::string file);

/// As the notation spells them: "track_number", "north_marker".
[[nodiscard]] std::string_view notation_name(Role role);
[[nodiscard]] std::string_view notation_name(MessageKind kind);

}  // namespace northmark
