#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "harness/records/field_path.hpp"
#include "harness/values/decimal.hpp"
#include "harness/values/record_format.hpp"
#include "northmark/codec/columns.hpp"

namespace northmark {

/// One row a record. A cell is empty where the record lacks the field.
class CsvFormat : public RecordFormat {
public:
    /// Each of `fields` is a path, which stands for all the elements under it, or the name of one
    /// of the default columns or of `mode_s_names`. None gives the default ones. Throws `Error` for
    /// anything else.
    CsvFormat(const std::vector<std::string>& fields, const Catalog& catalog,
              bool adds_mode_s = false);

    void write_header(TextBuffer& out) override;
    void write(const RecordPlace& place, const Record& record, TextBuffer& out) override;

    /// The columns that no field of the record holds.
    enum class Heading : std::uint8_t { packet, block, time, cat, edition, sac, sic };

private:
    struct ModeSName {
        std::size_t index = 0;
    };
    struct TableColumn {
        std::string name;
        std::variant<Heading, Role, FieldPath, ModeSName> content;
    };
    /// For the records of one edition.
    struct Plan {
        ColumnReader reader;                     ///< With a column for each of the table's.
        std::vector<QuantityWriter> quantities;  ///< By `Field::index`.
        std::string edition;
    };

    void add_column(const std::string& name, const Catalog& catalog);
    void add_elements(const Field& field, const Catalog& catalog);
    Plan& plan_for(const Edition& edition);

    std::vector<TableColumn> columns_;
    bool has_mode_s_ = false;
    std::map<const Edition*, Plan> plans_;
};

}  // namespace northmark
