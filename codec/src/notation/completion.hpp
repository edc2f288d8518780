#pragma once

#include "northmark/codec/definition.hpp"

namespace northmark::detail {

/// Gives `definition` what an `.ast` file cannot state, from an edition of the same category: roles
/// and message kinds, and if the editions are the same, also presence rules, fixed values and open
/// code ranges.
void complete_from(Definition& definition, const Definition& model);

/// For a category of which nothing is known: takes the SAC and SIC of item 010 for the sender's, as
/// they are in nearly every category.
void assume_usual_source(Definition& definition);

}  // namespace northmark::detail
