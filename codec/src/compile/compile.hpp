#pragma once

#include <vector>

#include "northmark/codec/edition.hpp"

// The steps from a `Definition` to an `Edition`. Each throws `DefinitionError`.
namespace northmark::detail {

/// The items, then the RFS field, then all their parts, with sizes and positions.
std::vector<Field> compile_fields(const Definition& definition);

/// Sets an element's scale, and turns its limits into raw counts.
void compile_content(Field& element);

/// Gives a unit that holds elements its screens, and a compound its `checked_slots`.
void compile_screens(Field& unit);

/// Whether a unit that has been walked can break a rule, once it has its screens.
bool needs_checking(const Field& unit);

ScreenTable compile_screen_table(const UapTable& uap);

PresenceTables compile_presence(const Edition& edition);

/// Clears the counts in `legal`, which leaves out some of what the field's bits can hold.
[[nodiscard]] Screen screen_for(const Field& field, const CountRange& legal);

}  // namespace northmark::detail
