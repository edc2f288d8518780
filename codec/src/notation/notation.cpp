#include "northmark/codec/notation.hpp"

#include "notation/document.hpp"
#include "notation/upstream/upstream.hpp"

namespace northmark {

Definition parse_definition(std::string text, std::string file) {
    const auto source =
        std::make_shared<const DefinitionText>(DefinitionText{std::move(file), std::move(text)});
    if (detail::is_upstream_text(source)) {
        return detail::read_upstream(source).definition;
    }
    const detail::Document document(source);
    if (document.header().kind == detail::DocumentKind::overlay || document.header().base) {
        throw DefinitionError(document.header().where,
                              "this text builds on another edition: add it to a catalog");
    }
    detail::Draft draft;
    document.apply_to(draft);
    return std::move(draft.definition);
}

}  // namespace northmark
