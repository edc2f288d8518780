#pragma once

#include "notation/document.hpp"

// The `.ast` notation of the asterix-specs project.
namespace northmark::detail {

struct UpstreamDocument {
    DocumentKind kind = DocumentKind::edition;
    Definition definition;
};

[[nodiscard]] bool is_upstream_text(const SharedText& source);
[[nodiscard]] UpstreamDocument read_upstream(const SharedText& source);

}  // namespace northmark::detail
