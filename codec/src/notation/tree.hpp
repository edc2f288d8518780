#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "northmark/codec/definition.hpp"

namespace northmark::detail {

inline constexpr std::size_t max_structure_depth = 16;
inline constexpr std::uint32_t max_element_bits = 65535;

/// Throws when `depth` is past the limit.
void check_nesting(std::size_t depth, const Location& where);

/// What a repetitive item repeats or an explicit one lays out; any other structure itself.
[[nodiscard]] Structure& content_of(Structure& structure);
[[nodiscard]] const Structure& content_of(const Structure& structure);

/// Null when none of `parts` has that name.
[[nodiscard]] Structure* part_named(std::vector<Structure>& parts, std::string_view name);
[[nodiscard]] const Structure* part_named(const std::vector<Structure>& parts,
                                          std::string_view name);

/// The field at a path such as "380/IAS/IM", or null.
[[nodiscard]] const Structure* field_at(const std::vector<Structure>& items, std::string_view path);

/// The bits of a structure whose size is fixed.
[[nodiscard]] std::uint64_t fixed_width_of(const Structure& structure);

/// Adds `part`, unless its name is taken.
void add_part(std::vector<Structure>& parts, Structure part);

/// Gives each field of `structure` that has no role that of its namesake in `model`, if it is read
/// in the same way. Message kinds follow their codes.
void inherit_roles(Structure& structure, const Structure& model);

/// Drops what the presence rules say about fields that `definition` does not have. With
/// `only_of_requirements`, the other rules stay, and are errors if they name such a field.
void prune_presence_rules(Definition& definition, bool only_of_requirements = false);

}  // namespace northmark::detail
