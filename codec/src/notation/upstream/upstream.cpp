#include "notation/upstream/upstream.hpp"

#include "notation/tree.hpp"
#include "notation/uaps.hpp"
#include "notation/upstream/upstream_fields.hpp"

namespace northmark::detail {
namespace {

Uap read_upstream_uap(const OutlineLine& line, std::string_view name) {
    Uap uap{.name = std::string(name), .where = line.where()};
    for (const OutlineLine* slot : children_of(line)) {
        uap.items.emplace_back(slot->text == "rfs" ? Uap::rfs : slot->text);
        expect_no_children(*slot);
    }
    return uap;
}

void read_upstream_uap_selector(Scanner& scanner, Definition& definition) {
    definition.uap_selector = scanner.word("the path of one field");
    scanner.expect_end();
    for (const OutlineLine* line : children_of(scanner.line())) {
        Scanner entry(*line);
        const std::uint64_t value = entry.whole_number("a value");
        entry.expect_symbol(":");
        Uap* uap = uap_named(definition, entry.peek_word());
        if (uap == nullptr) {
            entry.fail_expecting("the name of one of the variations");
        }
        uap->selected_by.push_back(value);
    }
}

void read_upstream_uaps(const OutlineLine& uaps, Definition& definition) {
    for (const OutlineLine* line : children_of(uaps)) {
        Scanner scanner(*line);
        if (scanner.accept_word("case")) {
            read_upstream_uap_selector(scanner, definition);
            continue;
        }
        scanner.expect_word("variations");
        for (const OutlineLine* variation : children_of(*line)) {
            add_uap(definition, read_upstream_uap(*variation, variation->text));
        }
    }
    for (const Uap& uap : definition.uaps) {
        if (definition.uaps.size() > 1 && uap.selected_by.empty()) {
            throw DefinitionError(uap.where, "no line under 'case' selects this variation");
        }
    }
}

void read_upstream_section(const OutlineLine& line, UpstreamDocument& document) {
    Definition& definition = document.definition;
    Scanner scanner(line);
    if (scanner.accept_word("preamble")) {
        return;
    }
    if (scanner.accept_word("date")) {
        expect_no_children(line);
        return;
    }
    if (document.kind == DocumentKind::expansion) {
        Structure layout = read_upstream_variation(line, 1);
        layout.name = "RE";
        add_part(definition.items, std::move(layout));
        return;
    }
    if (scanner.accept_word("items")) {
        for (const OutlineLine* item : children_of(line)) {
            add_part(definition.items, read_upstream_field(*item, 0));
        }
    } else if (scanner.accept_word("uap")) {
        add_uap(definition, read_upstream_uap(line, ""));
    } else if (scanner.accept_word("uaps")) {
        read_upstream_uaps(line, definition);
    } else {
        scanner.fail_expecting("date, preamble, items, uap or uaps");
    }
    scanner.expect_end();
}

}  // namespace

bool is_upstream_text(const SharedText& source) {
    const Outline outline(source);
    const OutlineLines lines = outline.top();
    const std::string_view word = lines.empty() ? "" : Scanner(*lines.front()).peek_word();
    return word == "asterix" || word == "ref";
}

UpstreamDocument read_upstream(const SharedText& source) {
    const Outline outline(source);
    const OutlineLines lines = outline.top();
    if (lines.size() < 2) {
        throw DefinitionError(outline.start(), "the text ends before its 'edition' line");
    }
    UpstreamDocument document;
    Definition& definition = document.definition;
    Scanner first(*lines[0]);
    document.kind =
        first.word("'asterix'") == "ref" ? DocumentKind::expansion : DocumentKind::edition;
    definition.category = first.category();
    definition.title = first.quoted("a title");
    Scanner second(*lines[1]);
    second.expect_word("edition");
    definition.version = second.version();
    definition.where = lines[1]->where();
    for (const Scanner& header : {first, second}) {
        header.expect_end();
        expect_no_children(header.line());
    }

    for (const OutlineLine* line : std::span(lines).subspan(2)) {
        read_upstream_section(*line, document);
    }
    if (definition.items.empty()) {
        throw DefinitionError(definition.where, "this edition has no items");
    }
    if (document.kind == DocumentKind::edition && definition.uaps.empty()) {
        throw DefinitionError(definition.where, "this edition has no 'uap'");
    }
    return document;
}

}  // namespace northmark::detail
