#pragma once

#include <map>
#include <string>

#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

using NamedShapes = std::map<std::string, Structure, std::less<>>;

/// What a text has named, and hands on to the editions that build on it.
struct Vocabulary {
    NamedShapes shapes;
    Constants constants;
};

/// Reads the lines that describe fields: a name, a type, attributes, and parts indented below.
class FieldReader {
public:
    /// Shapes are looked up in `own` first. Both must outlive the reader.
    FieldReader(const Vocabulary& own, const NamedShapes& common) : own_(&own), common_(&common) {}

    /// A line that starts with a name.
    Structure read_field(const OutlineLine& line);
    /// The rest of a line from its type on, and the lines below it.
    Structure read_description(Scanner& scanner);
    /// Attributes to the end of the line, and the codes below it, applied to an existing field.
    void read_changes(Scanner& scanner, Structure& field);
    /// The lines below `line`, added to the parts of `container`.
    void read_parts(const OutlineLine& line, Structure& container);

    [[nodiscard]] static bool is_keyword(std::string_view word);

private:
    Structure read_type(Scanner& scanner);
    Structure read_wrapper(Scanner& scanner, Structure wrapper);
    Structure copy_shape(Scanner& scanner);
    Structure read_part(const OutlineLine& line, Shape container);
    Structure read_alternative(const OutlineLine& line, const Structure& choice);
    void add_weight(const Structure& structure, const Location& where);
    void count_parts(const Structure& structure, std::size_t depth, const Location& where);

    const Vocabulary* own_;
    const NamedShapes* common_;
    std::size_t depth_ = 0;
    std::size_t weight_ = 0;
};

/// Reads the name of an item or field.
[[nodiscard]] std::string read_field_name(Scanner& scanner);

}  // namespace northmark::detail
