#pragma once

#include <optional>
#include <span>
#include <string>

#include "northmark/codec/catalog.hpp"

namespace northmark {

/// An edition, and perhaps a field of it, as a user names them.
struct EditionQuery {
    Category category{};
    std::vector<Version> versions;  ///< As given; none means the newest.
    std::string path;               ///< "020/TYP"; empty for the whole edition.
};

/// Reads a category followed by editions and a path, in any of the forms "48 1.31 020/TYP",
/// "48=1.31" and "I048/020/TYP". Throws `Error`.
[[nodiscard]] EditionQuery parse_edition_query(std::span<const std::string> words);

/// Throws `Error`, naming what there is instead, when the catalog has no such edition.
[[nodiscard]] const Edition& look_up_edition(const Catalog& catalog, Category category,
                                             std::optional<Version> version,
                                             std::optional<Version> expansion);

/// Each edition with its newest expansion, and the newest edition with each of the others.
[[nodiscard]] std::vector<const Edition*> every_edition(const Catalog& catalog);

}  // namespace northmark
