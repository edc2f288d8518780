#pragma once

#include "notation/fields.hpp"

// The statements by which an edition or overlay says how it differs. Each reads the rest of its
// line.
namespace northmark::detail {

void edit_change(Scanner& scanner, Definition& definition, FieldReader& fields);
void edit_replace(Scanner& scanner, Definition& definition, FieldReader& fields);
void edit_append(Scanner& scanner, Definition& definition, FieldReader& fields);
void edit_fill(Scanner& scanner, Definition& definition, FieldReader& fields);
void edit_rename(Scanner& scanner, Definition& definition, FieldReader& fields);
void edit_remove(Scanner& scanner, Definition& definition, FieldReader& fields);

}  // namespace northmark::detail
