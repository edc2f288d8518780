#include "northmark/codec/columns.hpp"

#include <cmath>

#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/random_record.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark::testing {

namespace {

using ::testing::ElementsAre;
using ::testing::IsNan;

TEST(Columns, HoldPhysicalValuesAndNanForAbsentOnes) {
    const Catalog catalog;
    const Edition& edition = *catalog.newest(Category{10});
    ColumnReader reader(edition, {Column::of(edition, "042/Y"), Column::of(edition, Role::time)});
    ColumnTable table(reader);
    const Buffer block = block_around(
        10, "d2 0007 01 000080 0005 fffe  d0 0007 02 000100  d2 0007 01 000140 0005 0003");
    EXPECT_FALSE(table.append({block}));
    const auto values = [&](std::size_t index) {
        return std::vector(table.column(index).begin(), table.column(index).end());
    };
    EXPECT_THAT(values(0), ElementsAre(-2, IsNan(), 3));
    EXPECT_THAT(values(1), ElementsAre(1, 2, 2.5));

    table.clear();
    EXPECT_TRUE(table.append({block_around(10, "d0 0007 02 000100  d2 0007 01 000140 0005 00")}));
    EXPECT_THAT(values(0), ElementsAre(IsNan()));

    for (int more = 0; more < 200; ++more) {
        table.append({block});
    }
    ASSERT_EQ(table.rows(), 601U);
    EXPECT_EQ(table.column(0)[1], -2);
    EXPECT_EQ(table.column(1)[600], 2.5);
}

TEST(Columns, GiveTheSourceThatACat001RecordInherits) {
    const Catalog catalog;
    ColumnReader reader(*catalog.newest(Category{1}), {});
    const Buffer block = block_around(1, "e0 0104 20 00100020  60 20 00110021  60 20 00120022");
    std::vector<std::optional<Source>> sources;
    for (int pass = 0; pass < 2; ++pass) {
        reader.for_each_row({block}, [&](const Row& row) { sources.push_back(row.source()); });
    }
    EXPECT_EQ(sources, decltype(sources)(6, Source{1, 4}));
}

TEST(Columns, AgreeWithTheWalkOnRandomRecordsOfEveryCategory) {
    const Catalog catalog;
    std::mt19937_64 random(1);
    std::size_t compared = 0;
    for (const Category category : catalog.categories()) {
        const Edition& edition = *catalog.newest(category);
        const std::vector<Column> columns = all_columns(edition, 2);
        ColumnReader reader(edition, columns);
        for (int count = 0; count < 60; ++count) {
            RecordBuilder builder(edition);
            random_record(builder, random, {.density = count % 2 == 0 ? 0.08 : 0.5});
            Buffer block;
            if (builder.append_block_to(block)) {
                continue;
            }
            RecordReader records(edition, {block});
            const Record* record = records.next();
            ASSERT_NE(record, nullptr);
            const auto compare = [&](const Row& row) {
                for (std::size_t index = 0; index < columns.size(); ++index) {
                    const Column& column = columns[index];
                    const auto value = record->get(*column.fields[0], column.repetition);
                    ASSERT_EQ(value.has_value(), static_cast<bool>(row[index]));
                    if (value && value->field().bits <= 57) {
                        ASSERT_EQ(row[index].number(), value->number()) << to_hex(block);
                        ++compared;
                    }
                }
            };
            reader.for_each_row({block}, compare);
            reader.for_each_row({block}, compare);
        }
    }
    EXPECT_GT(compared, 10'000U);
}

}  // namespace

}  // namespace northmark::testing
