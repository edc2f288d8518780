#pragma once

#include "northmark/codec/role.hpp"
#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// Each reads the word after an `@`.
[[nodiscard]] Role read_role(Scanner& scanner);
[[nodiscard]] MessageKind read_message_kind(Scanner& scanner);

}  // namespace northmark::detail
