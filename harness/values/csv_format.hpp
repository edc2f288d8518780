#pragma once

#include <string>
#include <variant>
#include <vector>

#include "harness/records/field_path.hpp"
#include "harness/values/record_format.hpp"

namespace northmark {

/// One row a record. A cell is empty where the record lacks the field.
class CsvFormat : public RecordFormat {
public:
    /// Each of `fields` is a path, which stands for all the elements under it, or the name of one
    /// of the default columns. None gives those. Throws `Error` for anything else.
    CsvFormat(const std::vector<std::string>& fields, const Catalog& catalog);

    void write_header(TextBuffer& out) override;
    void write(const RecordPlace& place, const Record& record, TextBuffer& out) override;

    /// The columns that no field of the record holds.
    enum class Heading : std::uint8_t { packet, block, time, cat, edition, sac, sic };

private:
    struct Column {
        std::string name;
        std::variant<Heading, Role, FieldPath> content;
    };

    void add_elements(const Field& field, const Catalog& catalog);

    std::vector<Column> columns_;
};

}  // namespace northmark
