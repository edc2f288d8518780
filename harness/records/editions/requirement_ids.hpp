#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "northmark/codec/catalog.hpp"

namespace northmark {

/// The category of a requirement's id, such as "048-track-number". Empty for one of Part 1.
[[nodiscard]] std::optional<Category> category_of_requirement(std::string_view id);

/// The ids in any edition of the category that `id` begins with, and those of Part 1.
[[nodiscard]] std::vector<std::string> requirement_ids_like(std::string_view id,
                                                            const Catalog& catalog);

}  // namespace northmark
