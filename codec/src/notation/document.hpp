#pragma once

#include <optional>
#include <span>
#include <vector>

#include "notation/fields.hpp"

namespace northmark::detail {

enum class DocumentKind : std::uint8_t { edition, expansion, overlay };

/// What the first lines of a text say it is.
struct DocumentHeader {
    DocumentKind kind = DocumentKind::edition;
    Category category{};
    std::string title;
    Version version;
    std::optional<Version> base;
    bool is_rare = false;           ///< `overlay all` passes over it where it does not fit.
    std::vector<Version> overlaid;  ///< Overlay: its editions; empty for all.
    std::optional<Version> overlaid_expansion;  ///< Overlay: only where this lays out the RE item.
    Location where;
};

/// A definition while texts build on one another. An expansion is the single item "RE".
struct Draft {
    Definition definition;
    Vocabulary vocabulary;
    bool is_rare = false;
};

/// Of a built-in text that has statements and no header.
[[nodiscard]] Draft read_statements(std::string_view embedded_path);

/// A text in Northmark's notation.
class Document {
public:
    explicit Document(SharedText source);

    [[nodiscard]] const DocumentHeader& header() const { return header_; }

    /// Carries out the statements: on an empty draft, on that of the base, or on the edition that
    /// is overlaid. After a `DefinitionError` the draft is of no use.
    void apply_to(Draft& draft) const;

private:
    Outline outline_;
    OutlineLines statements_;
    DocumentHeader header_;
};

}  // namespace northmark::detail
