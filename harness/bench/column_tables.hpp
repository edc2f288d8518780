#pragma once

#include <map>

#include "harness/bench/workload.hpp"
#include "northmark/codec/columns.hpp"

namespace northmark::bench {

/// For each edition of a workload, a table with a column for each value that any record has.
class ColumnTables {
public:
    /// `workload` must outlive this.
    explicit ColumnTables(const Workload& workload);

    /// Puts every record into its table, and returns their number.
    std::uint64_t read();
    /// Whether the tables give what the walk does, and nothing else.
    [[nodiscard]] bool hold_every_value();

private:
    struct Table {
        Table(const Edition& edition, const std::vector<Column>& wanted)
            : columns(wanted), reader(edition, wanted), table(reader) {}

        std::vector<Column> columns;
        ColumnReader reader;
        ColumnTable table;
    };

    const Workload& workload_;
    std::map<const Edition*, Table> tables_;
};

}  // namespace northmark::bench
