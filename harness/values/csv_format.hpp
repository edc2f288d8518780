#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "harness/records/field_path.hpp"
#include "harness/values/mode_s.hpp"
#include "harness/values/templated_format.hpp"

namespace northmark {

/// One row a record. A cell is empty where the record lacks the field.
class CsvFormat : public TemplatedFormat {
public:
    /// Each of `fields` is a path, which stands for all the elements under it, or the name of one
    /// of the default columns or of `mode_s_names`. None gives the default ones. Throws `Error` for
    /// anything else.
    CsvFormat(const std::vector<std::string>& fields, const Catalog& catalog,
              bool adds_mode_s = false);

    void write_header(TextBuffer& out) override;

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

    [[nodiscard]] std::vector<Column> columns_of(const Edition& edition) const override;
    void build(const Row& sample, values_detail::LayoutText& text) const override;
    [[nodiscard]] bool needs_records() const override { return mode_s_ != nullptr; }

    void add_column(const std::string& name, const Catalog& catalog);
    void add_elements(const Field& field, const Catalog& catalog);

    std::vector<TableColumn> columns_;
    std::shared_ptr<ModeSValues>
        mode_s_;  ///< Of the record being written, if any column needs them.
};

}  // namespace northmark
