#pragma once

#include <string>
#include <vector>

#include "harness/compare/diff/detail/field_rules.hpp"
#include "northmark/codec/record.hpp"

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

}  // namespace northmark::diff_detail
