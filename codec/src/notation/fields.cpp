#include "notation/fields.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "northmark/codec/spelling.hpp"
#include "notation/attributes.hpp"
#include "notation/tree.hpp"

namespace northmark::detail {
namespace {

/// Shapes can multiply one another, so the size of the text does not bound that of the result.
constexpr std::size_t max_expanded_weight = 50'000;
/// Each field keeps its whole path.
constexpr std::size_t max_name_length = 64;

/// A field and each of its codes count 1, and so does each hundred octets that they hold.
std::size_t weight_of(const Structure& structure) {
    std::size_t octets = structure.title.size() + structure.unit.size() +
                         structure.when.size() * sizeof(std::uint64_t);
    for (const std::string& selector : structure.selectors) {
        octets += sizeof(std::string) + selector.size();
    }
    for (const Code& code : structure.codes) {
        octets += code.label.size();
    }
    return 1 + structure.codes.size() + octets / 100;
}

struct ElementType {
    std::string_view prefix;
    Content content;
    bool is_signed = false;
};

constexpr auto element_types = std::to_array<ElementType>({
    {"raw", Content::raw},
    {"code", Content::code},
    {"u", Content::integer},
    {"s", Content::integer, true},
    {"octal", Content::octal},
    {"icao", Content::icao},
    {"ascii", Content::ascii},
    {"bds", Content::bds},
});

struct ContainerType {
    std::string_view keyword;
    Shape shape;
    ExplicitUse use = ExplicitUse::other;
};

constexpr auto container_types = std::to_array<ContainerType>({
    {"group", Shape::group},
    {"extended", Shape::extended},
    {"compound", Shape::compound},
    {"choice", Shape::choice},
    {"repeated", Shape::repetitive},
    {"repeated-fx", Shape::repetitive_fx},
    {"explicit", Shape::explicit_length},
    {"sp", Shape::explicit_length, ExplicitUse::special_purpose},
    {"re", Shape::explicit_length, ExplicitUse::reserved_expansion},
});

/// The structure that a keyword such as "group" or "u16" stands for.
std::optional<Structure> built_in_type(std::string_view word) {
    for (const ContainerType& type : container_types) {
        if (word == type.keyword) {
            return Structure{.shape = type.shape, .use = type.use};
        }
    }
    const char* end = word.data() + word.size();
    for (const ElementType& type : element_types) {
        std::uint32_t bits = 0;
        if (word.starts_with(type.prefix) && word.size() > type.prefix.size() &&
            std::from_chars(word.data() + type.prefix.size(), end, bits).ptr == end) {
            return Structure{.bits = bits, .content = type.content, .is_signed = type.is_signed};
        }
    }
    return std::nullopt;
}

bool takes_parts(Shape shape) {
    return shape == Shape::group || shape == Shape::extended || shape == Shape::compound ||
           shape == Shape::choice;
}

bool at_type(const Scanner& scanner) {
    return !scanner.peek_word().empty() && !is_attribute_keyword(scanner.peek_word());
}

void read_code_lines(const OutlineLine& line, const Structure& content, CodeReader& codes) {
    if (content.content != Content::code) {
        expect_no_children(line);
    }
    for (const OutlineLine* entries : children_of(line)) {
        Scanner scanner(*entries);
        codes.read_entries(scanner);
        scanner.expect_end();
        expect_no_children(*entries);
    }
}

}  // namespace

std::string read_field_name(Scanner& scanner) {
    const auto is_name_character = [](char character) {
        return (character >= 'A' && character <= 'Z') || (character >= 'a' && character <= 'z') ||
               (character >= '0' && character <= '9') || character == '_';
    };
    const std::string_view name = scanner.peek_word();
    if (!scanner.at_name() || !std::all_of(name.begin(), name.end(), is_name_character)) {
        scanner.fail_expecting(
            "a name of letters and digits that starts with a capital or a digit");
    }
    if (name.size() > max_name_length) {
        scanner.fail("a name may not be longer than 64 characters");
    }
    return std::string(scanner.word("a name"));
}

bool FieldReader::is_keyword(std::string_view word) {
    return built_in_type(word).has_value() || is_attribute_keyword(word);
}

Structure FieldReader::read_field(const OutlineLine& line) {
    Scanner scanner(line);
    std::string name = read_field_name(scanner);
    Structure field = read_description(scanner);
    field.name = std::move(name);
    return field;
}

Structure FieldReader::read_description(Scanner& scanner) {
    const OutlineLine& line = scanner.line();
    check_nesting(++depth_, line.where());
    Structure field = read_type(scanner);
    field.where = line.where();
    Structure& content = content_of(field);
    CodeReader codes(content);
    read_attributes(scanner, field, codes, own_->constants);
    if (takes_parts(content.shape)) {
        read_parts(line, content);
    } else {
        read_code_lines(line, content, codes);
    }
    if (content.content == Content::code && content.codes.empty()) {
        throw DefinitionError(field.where, "this field has no codes; use a raw type, or list them");
    }
    add_weight(content, field.where);
    --depth_;
    return field;
}

void FieldReader::read_changes(Scanner& scanner, Structure& field) {
    CodeReader codes(content_of(field));
    read_attributes(scanner, field, codes, own_->constants);
    read_code_lines(scanner.line(), content_of(field), codes);
    add_weight(content_of(field), scanner.line().where());
}

Structure FieldReader::read_type(Scanner& scanner) {
    std::optional<Structure> type = built_in_type(scanner.peek_word());
    if (!type) {
        return copy_shape(scanner);
    }
    type->where = scanner.where();
    if (type->shape == Shape::element && (type->bits == 0 || type->bits > max_element_bits)) {
        scanner.fail("a field has from 1 to 65535 bits");
    }
    scanner.word("a type");
    if (type->shape == Shape::element || takes_parts(type->shape)) {
        return std::move(*type);
    }
    return read_wrapper(scanner, std::move(*type));
}

Structure FieldReader::read_wrapper(Scanner& scanner, Structure wrapper) {
    if (wrapper.use != ExplicitUse::other) {
        const bool is_special = wrapper.use == ExplicitUse::special_purpose;
        wrapper.title = is_special ? "Special purpose field" : "Reserved expansion field";
    }
    if (wrapper.shape == Shape::explicit_length && !at_type(scanner)) {
        return wrapper;
    }
    check_nesting(++depth_, scanner.where());
    Structure& content = wrapper.parts.emplace_back(read_type(scanner));
    --depth_;
    if (!content.title.empty()) {
        wrapper.title = std::exchange(content.title, {});
    }
    return wrapper;
}

Structure FieldReader::copy_shape(Scanner& scanner) {
    const Location where = scanner.where();
    const std::string_view name = scanner.word("a type");
    for (const NamedShapes* shapes : {&own_->shapes, common_}) {
        if (const auto found = shapes->find(name); found != shapes->end()) {
            count_parts(found->second, depth_, where);
            return found->second;
        }
    }
    std::vector<std::string> known;
    for (const ContainerType& type : container_types) {
        known.emplace_back(type.keyword);
    }
    for (const NamedShapes* shapes : {&own_->shapes, common_}) {
        for (const auto& shape : *shapes) {
            known.push_back(shape.first);
        }
    }
    const std::string hint = did_you_mean(name, known);
    throw DefinitionError(where,
                          "unknown type '" + std::string(name) + '\'' +
                              (hint.empty() ? "; types look like u16, raw8 or group" : hint));
}

void FieldReader::add_weight(const Structure& structure, const Location& where) {
    weight_ += weight_of(structure);
    if (weight_ > max_expanded_weight) {
        throw DefinitionError(where, "with its shapes, the text has over 50000 fields and codes");
    }
}

void FieldReader::count_parts(const Structure& structure, std::size_t depth,
                              const Location& where) {
    check_nesting(depth, where);
    add_weight(structure, where);
    for (const Structure& part : structure.parts) {
        count_parts(part, depth + 1, where);
    }
}

void FieldReader::read_parts(const OutlineLine& line, Structure& container) {
    if (!takes_parts(container.shape)) {
        throw DefinitionError(line.where(), "this field can have no parts");
    }
    const OutlineLines children = children_of(line);
    container.parts.reserve(container.parts.size() + children.size());
    for (const OutlineLine* child : children) {
        add_part(container.parts, container.shape == Shape::choice
                                      ? read_alternative(*child, container)
                                      : read_part(*child, container.shape));
    }
    if (container.parts.empty()) {
        throw DefinitionError(line.where(), "expected its parts on indented lines below");
    }
    if (container.shape == Shape::choice) {
        container.bits = static_cast<std::uint32_t>(fixed_width_of(container));
    }
}

Structure FieldReader::read_part(const OutlineLine& line, Shape container) {
    Scanner scanner(line);
    Structure filler{.where = line.where()};
    if (scanner.accept_word("spare")) {
        filler.shape = Shape::spare;
        if (container != Shape::compound) {
            filler.bits = scanner.number_between(1, max_element_bits, "a number of bits");
        }
    } else if (scanner.accept_word("fx")) {
        if (container != Shape::extended) {
            throw DefinitionError(line.where(), "only an extended item has FX bits");
        }
        filler.shape = Shape::fx;
        filler.bits = 1;
    } else {
        return read_field(line);
    }
    scanner.expect_end();
    expect_no_children(line);
    add_weight(filler, filler.where);
    return filler;
}

Structure FieldReader::read_alternative(const OutlineLine& line, const Structure& choice) {
    if (choice.selectors.empty()) {
        throw DefinitionError(choice.where, "a choice names the fields that decide it: 'on 000'");
    }
    Scanner scanner(line);
    std::vector<std::uint64_t> values;
    if (scanner.accept_word("when")) {
        for (const std::string& selector : choice.selectors) {
            values.push_back(scanner.whole_number("a value of " + selector));
        }
    } else if (!scanner.accept_word("otherwise")) {
        scanner.fail_expecting("'when' or 'otherwise'");
    }
    Structure alternative = read_description(scanner);
    alternative.when = std::move(values);
    return alternative;
}

}  // namespace northmark::detail
