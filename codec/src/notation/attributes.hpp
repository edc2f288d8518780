#pragma once

#include "notation/codes.hpp"

namespace northmark::detail {

/// Reads attributes to the end of the line: title, scale, unit, limits, role, codes and the rest.
/// The title goes to `field`, the others to its content, whose table `codes` fills.
void read_attributes(Scanner& scanner, Structure& field, CodeReader& codes,
                     const Constants& constants);

[[nodiscard]] bool is_attribute_keyword(std::string_view word);

/// Reads the number of a BDS register, written as two hex digits.
[[nodiscard]] std::uint8_t read_bds_register(Scanner& scanner);

}  // namespace northmark::detail
