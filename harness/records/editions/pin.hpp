#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "northmark/codec/identifiers.hpp"

namespace northmark {

class Catalog;

/// The user's word on which edition a category, or one source of it, is in.
struct EditionPin {
    Category category{};
    std::optional<Source> source;
    std::optional<Version> version;
    std::optional<Version> expansion;  ///< Of the RE field.
};

/// Reads "21=2.4", "21=2.4+1.5" with the expansion's edition, "21=+1.5" for that alone, and
/// "21@0/7=2.4" for one source. Throws `Error`, also for an edition that `catalog` lacks.
[[nodiscard]] EditionPin parse_edition_pin(std::string_view text, const Catalog& catalog);

/// As `parse_edition_pin` reads it.
[[nodiscard]] std::string to_string(const EditionPin& pin);

}  // namespace northmark
