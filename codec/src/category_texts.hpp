#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "notation/document.hpp"

namespace northmark::detail {

/// The editions of one category, or its expansions. Not thread-safe: built-in ones are parsed when
/// they are first asked for.
class Series {
public:
    void add_built_in(Version version, std::string_view path);
    void add(Draft draft);

    [[nodiscard]] bool has(Version version) const;
    /// Oldest first.
    [[nodiscard]] std::vector<Version> versions() const;
    /// `version` must be there.
    [[nodiscard]] const Draft& draft(Version version);
    /// The one that a text of this version is most like: itself, else the newest before it, else
    /// the oldest. Null when there is none.
    [[nodiscard]] const Draft* nearest(Version version);

private:
    struct BuiltIn {
        std::string_view path;
        std::shared_ptr<const Draft> parsed;
    };

    const Draft& built_in(Version version);

    // Apart, so that a built-in edition never builds on one that a user has replaced.
    std::map<Version, BuiltIn> built_in_;
    std::map<Version, std::shared_ptr<const Draft>> added_;
};

/// All the texts of one category.
struct CategoryTexts {
    Series editions;
    Series expansions;
    std::vector<std::shared_ptr<const Document>> overlays;

    /// An edition with its RE item laid out and the overlays applied. Both versions must be there.
    [[nodiscard]] Definition assemble(Version version, std::optional<Version> expansion);
};

}  // namespace northmark::detail
