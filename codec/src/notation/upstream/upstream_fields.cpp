#include "notation/upstream/upstream_fields.hpp"

#include <algorithm>

#include "notation/attributes.hpp"
#include "notation/fields.hpp"
#include "notation/tree.hpp"

namespace northmark::detail {
namespace {

bool is_upstream_prose(const OutlineLine* line) {
    return line->text == "definition" || line->text == "description" || line->text == "remark" ||
           line->text == "preamble";
}

/// The lines under `line` that are not free text.
OutlineLines upstream_children(const OutlineLine& line) {
    OutlineLines children = children_of(line);
    std::erase_if(children, is_upstream_prose);
    return children;
}

const OutlineLine& upstream_only_child(const OutlineLine& line, const std::string& what) {
    const OutlineLines children = upstream_children(line);
    if (children.empty()) {
        throw DefinitionError(line.where(), "expected " + what + " on an indented line below");
    }
    if (children.size() > 1) {
        throw DefinitionError(children[1]->where(), "only one line belongs here: " + what);
    }
    return *children.front();
}

/// Reads "a" or "(a, b)", calling `read_one` for each.
template <typename ReadOne>
void read_upstream_tuple(Scanner& scanner, ReadOne read_one) {
    const bool is_tuple = scanner.accept_symbol("(");
    do {
        read_one();
    } while (is_tuple && scanner.accept_symbol(","));
    if (is_tuple) {
        scanner.expect_symbol(")");
    }
}

/// Reads what follows "case", calling `read_alternative` on the line under each label.
template <typename ReadAlternative>
Structure read_upstream_case(Scanner& scanner, ReadAlternative read_alternative) {
    Structure choice{.shape = Shape::choice, .where = scanner.line().where()};
    read_upstream_tuple(scanner, [&] { choice.selectors.emplace_back(scanner.word("a path")); });
    scanner.expect_end();
    for (const OutlineLine* line : children_of(scanner.line())) {
        Scanner label(*line);
        std::vector<std::uint64_t> values;
        if (!label.accept_word("default")) {
            read_upstream_tuple(label, [&] { values.push_back(label.whole_number("a value")); });
        }
        label.expect_symbol(":");
        label.expect_end();
        Structure alternative = read_alternative(upstream_only_child(*line, "what it selects"));
        alternative.when = std::move(values);
        add_part(choice.parts, std::move(alternative));
    }
    if (choice.parts.empty()) {
        scanner.fail("expected the cases on indented lines below");
    }
    choice.bits = static_cast<std::uint32_t>(fixed_width_of(choice));
    return choice;
}

void read_upstream_table(const OutlineLine& table, Structure& element) {
    for (const OutlineLine* line : children_of(table)) {
        Scanner scanner(*line);
        const std::uint64_t number = scanner.whole_number("a code");
        scanner.expect_symbol(":");
        set_code(element, {number, number, std::string(scanner.text_until(""))}, line->where());
    }
    element.content = element.codes.empty() ? Content::raw : Content::code;
}

void read_upstream_number(Scanner& scanner, Structure& element) {
    element.content = Content::integer;
    if (scanner.accept_word("quantity")) {
        element.content = Content::quantity;
        const Scanner before = scanner;
        element.scale = scanner.rational();
        if (element.scale.numerator <= 0) {
            before.fail("the LSB must be above zero");
        }
        element.unit = scanner.quoted("a unit");
        element.unit.erase(element.unit.find_last_not_of(" \t") + 1);
        element.unit.erase(0, element.unit.find_first_not_of(" \t"));
    } else if (!scanner.accept_word("integer")) {
        scanner.fail_expecting("'integer' or 'quantity'");
    }
    while (accept_limit(scanner, element)) {
    }
}

Content read_upstream_alphabet(Scanner& scanner) {
    if (scanner.accept_word("ascii")) {
        return Content::ascii;
    }
    if (scanner.accept_word("icao")) {
        return Content::icao;
    }
    if (!scanner.accept_word("octal")) {
        scanner.fail_expecting("ascii, icao or octal");
    }
    return Content::octal;
}

Structure read_upstream_content(const OutlineLine& line, std::uint32_t bits, std::size_t depth) {
    check_nesting(depth, line.where());
    Scanner scanner(line);
    if (scanner.accept_word("case")) {
        return read_upstream_case(scanner, [&](const OutlineLine& alternative) {
            return read_upstream_content(alternative, bits, depth + 1);
        });
    }
    Structure element{.bits = bits, .where = line.where()};
    if (scanner.accept_word("table")) {
        scanner.expect_end();
        read_upstream_table(line, element);
        return element;
    }
    element.is_signed = scanner.accept_word("signed");
    if (element.is_signed || scanner.accept_word("unsigned")) {
        read_upstream_number(scanner, element);
    } else if (scanner.accept_word("string")) {
        element.content = read_upstream_alphabet(scanner);
    } else if (scanner.accept_word("bds")) {
        element.content = Content::bds;
        if (!scanner.at_end() && !scanner.accept_word("?")) {
            element.bds_register = read_bds_register(scanner);
        }
    } else if (!scanner.accept_word("raw")) {
        scanner.fail_expecting("raw, table, string, signed, unsigned, bds or case");
    }
    scanner.expect_end();
    expect_no_children(line);
    return element;
}

Structure read_upstream_part(const OutlineLine& line, Shape container, std::size_t depth) {
    Scanner scanner(line);
    Structure filler{.shape = Shape::spare, .where = line.where()};
    if (container != Shape::compound && scanner.accept_word("spare")) {
        filler.bits = scanner.number_between(1, max_element_bits, "a number of bits");
    } else if (container == Shape::extended && scanner.accept_word("-")) {
        filler.shape = Shape::fx;
        filler.bits = 1;
    } else if (container != Shape::compound || !scanner.accept_word("-")) {
        return read_upstream_field(line, depth);
    }
    scanner.expect_end();
    expect_no_children(line);
    return filler;
}

Structure read_upstream_container(Scanner& scanner, Shape shape, std::size_t depth) {
    Structure container{.shape = shape, .where = scanner.line().where()};
    if (shape == Shape::compound && !scanner.at_end() && !scanner.accept_word("fx")) {
        container.indicator_octets =
            static_cast<std::uint8_t>(scanner.number_between(1, 8, "a number of octets"));
    }
    scanner.expect_end();
    for (const OutlineLine* line : children_of(scanner.line())) {
        add_part(container.parts, read_upstream_part(*line, shape, depth));
    }
    if (container.parts.empty()) {
        scanner.fail("expected its parts on indented lines below");
    }
    return container;
}

Structure read_upstream_repetitive(Scanner& scanner, std::size_t depth) {
    Structure repetitive{.shape = Shape::repetitive, .where = scanner.line().where()};
    if (scanner.accept_word("fx")) {
        repetitive.shape = Shape::repetitive_fx;
    } else if (!scanner.accept_word("1")) {
        scanner.fail_expecting("'fx' or '1', since REP is one octet");
    }
    scanner.expect_end();
    repetitive.parts.push_back(read_upstream_variation(
        upstream_only_child(scanner.line(), "what is repeated"), depth + 1));
    return repetitive;
}

Structure read_upstream_explicit(Scanner& scanner) {
    Structure item{.shape = Shape::explicit_length};
    if (scanner.accept_word("sp")) {
        item.use = ExplicitUse::special_purpose;
    } else if (scanner.accept_word("re")) {
        item.use = ExplicitUse::reserved_expansion;
    }
    scanner.expect_end();
    expect_no_children(scanner.line());
    return item;
}

}  // namespace

Structure read_upstream_field(const OutlineLine& line, std::size_t depth) {
    Scanner scanner(line);
    std::string name = read_field_name(scanner);
    std::string title = scanner.quoted("a title");
    scanner.expect_end();
    Structure field = read_upstream_variation(upstream_only_child(line, "its layout"), depth + 1);
    field.name = std::move(name);
    field.title = std::move(title);
    field.where = line.where();
    return field;
}

Structure read_upstream_variation(const OutlineLine& line, std::size_t depth) {
    check_nesting(depth, line.where());
    Scanner scanner(line);
    if (scanner.accept_word("element")) {
        const std::uint32_t bits = scanner.number_between(1, max_element_bits, "a number of bits");
        scanner.expect_end();
        return read_upstream_content(upstream_only_child(line, "its content"), bits, depth);
    }
    for (const auto& [keyword, shape] :
         {std::pair{"group", Shape::group}, std::pair{"extended", Shape::extended},
          std::pair{"compound", Shape::compound}}) {
        if (scanner.accept_word(keyword)) {
            return read_upstream_container(scanner, shape, depth);
        }
    }
    if (scanner.accept_word("repetitive")) {
        return read_upstream_repetitive(scanner, depth);
    }
    if (scanner.accept_word("explicit")) {
        return read_upstream_explicit(scanner);
    }
    if (!scanner.accept_word("case")) {
        scanner.fail_expecting("element, group, extended, repetitive, compound, explicit or case");
    }
    return read_upstream_case(scanner, [&](const OutlineLine& alternative) {
        return read_upstream_variation(alternative, depth + 1);
    });
}

}  // namespace northmark::detail
