#include "harness/bench/column_tables.hpp"

#include <cmath>

#include "northmark/codec/visit.hpp"

namespace northmark::bench {

ColumnTables::ColumnTables(const Workload& workload) : workload_(workload) {
    // By `Field::index`: the most values that one record has.
    std::map<const Edition*, std::map<std::uint32_t, std::size_t>> most_values;
    workload.for_each_record([&](const Record& record) {
        auto& of_edition = most_values[&record.edition()];
        for_each_value(record, [&](const Value& value) {
            std::size_t& most = of_edition[value.field().index];
            most = std::max(most, record.count(value.field()));
        });
    });
    for (const auto& [edition, counts] : most_values) {
        std::vector<Column> columns;
        for (const auto& [index, count] : counts) {
            for (std::size_t repetition = 0; repetition < count; ++repetition) {
                columns.push_back({{&edition->fields()[index]}, repetition});
            }
        }
        tables_.try_emplace(edition, *edition, columns);
    }
}

std::uint64_t ColumnTables::read() {
    constexpr std::size_t rows_at_once = 256;
    std::uint64_t rows = 0;
    workload_.for_each_run([&](const Edition& edition, Bytes octets) {
        ColumnTable& table = tables_.at(&edition).table;
        BlockReader blocks(octets);
        while (const auto block = blocks.next()) {
            table.append(*block);
            if (table.rows() >= rows_at_once) {
                rows += table.rows();
                table.clear();
            }
        }
    });
    for (auto& [edition, one] : tables_) {
        rows += one.table.rows();
        one.table.clear();
    }
    return rows;
}

bool ColumnTables::hold_every_value() {
    bool are_right = true;
    std::size_t row = 0;
    workload_.for_each_record([&](const Record& record) {
        auto& [columns, reader, table] = tables_.at(&record.edition());
        if (record.is_first_in_block()) {
            table.clear();
            table.append(record.block());
            row = 0;
        }
        are_right = are_right && row < table.rows();
        for (std::size_t index = 0; are_right && index < columns.size(); ++index) {
            const auto value =
                record.get(*columns[index].fields.front(), columns[index].repetition);
            const double cell = table.column(index)[row];
            are_right = value ? cell == value->number() || value->field().bits > widest_single_load
                              : std::isnan(cell);
        }
        ++row;
    });
    for (auto& [edition, one] : tables_) {
        one.table.clear();
    }
    return are_right;
}

}  // namespace northmark::bench
