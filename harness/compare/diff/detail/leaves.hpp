#pragma once

#include <map>
#include <string>
#include <vector>

#include "harness/compare/diff/compared_record.hpp"
#include "harness/compare/diff/detail/field_rules.hpp"
#include "northmark/codec/columns.hpp"

namespace northmark::diff_detail {

/// One value of a record: an element, or the content of an explicit item.
struct Leaf {
    const Field* field = nullptr;
    const FieldRule* rule = nullptr;
    bool is_number = false;
    double number = 0;
    std::string text;     ///< Characters or hex digits, for what is no number.
    std::size_t bit = 0;  ///< Where it starts in its block.
    std::size_t bits = 0;
};

/// In the order in which they were sent, the ignored ones too.
[[nodiscard]] std::vector<Leaf> leaves_of(const Record& record, FieldRules& rules);

/// As `leaves_of`, but it walks only the first record of each layout.
class LeafReader {
public:
    /// `rules` must outlive this.
    explicit LeafReader(FieldRules& rules) : rules_(rules) {}

    /// `record` has an edition. Valid until the next call.
    [[nodiscard]] const std::vector<Leaf>& read(const ComparedRecord& record);

private:
    struct Layouts {
        ColumnReader reader;
        std::vector<std::vector<Leaf>> leaves;  ///< By layout, with the values that were read last.
    };

    FieldRules& rules_;
    std::map<const Edition*, Layouts> editions_;
    std::vector<Leaf> unlisted_;
};

}  // namespace northmark::diff_detail
