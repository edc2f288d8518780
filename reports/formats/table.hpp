#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace northmark {

/// Each row has a cell for each column. The cells are not escaped yet.
struct ReportTable {
    struct Column {
        std::string_view title;
        bool is_number = false;
    };

    std::vector<Column> columns;
    std::vector<std::vector<std::string>> rows;
    std::size_t left_out = 0;  ///< Further rows, which only the JSON report has.
};

/// One line for each row, with every cell padded to the width of its column. Numbers go right.
[[nodiscard]] std::vector<std::string> aligned_lines(
    const std::vector<std::vector<std::string>>& rows,
    const std::vector<ReportTable::Column>& columns = {});

}  // namespace northmark
