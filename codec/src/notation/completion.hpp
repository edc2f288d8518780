#pragma once

#include "northmark/codec/definition.hpp"

namespace northmark::detail {

/// Gives `definition` what an `.ast` file cannot state, from an edition of the same category: roles
/// and message kinds, and if the editions are the same, also presence rules, fixed values and open
/// code ranges.
void complete_from(Definition& definition, const Definition& model);

}  // namespace northmark::detail
