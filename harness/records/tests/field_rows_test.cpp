#include "harness/records/field_rows.hpp"

#include <gtest/gtest.h>

#include "harness/support/testing/generators.hpp"

namespace northmark::testing {

namespace {

template <typename AnyRecord>
std::string all_answers(const AnyRecord& record) {
    std::string answers = record.source() ? to_string(*record.source()) : "";
    for (const Field& field : record.edition().fields()) {
        answers += record.has(field) ? ' ' + field.path : "";
        for (std::size_t index = 0; const auto value = record.get(field, index); ++index) {
            answers += ' ' + value->field().path + '=' + value->text();
        }
    }
    return answers;
}

TEST(FieldRows, AnswerAsTheWalkedRecordsDo) {
    int rows_not_walked = 0;
    EXPECT_TRUE(holds("field rows", 30, [&] {
        const Edition& edition = built_in(*rc::gen::element(1U, 10U, 11U, 16U, 48U));
        const auto records = *rc::gen::container<std::vector<DrawnRecord>>(
            3, rc::gen::scale(0.2, records_of(edition, Values::any)));
        const auto choose_all = [](const Edition& of, std::vector<const Field*>& fields) {
            for (const Field& field : of.fields()) {
                fields.push_back(&field);
            }
        };
        FieldRows rows;
        Buffer octets = block_of(edition, records);
        for (int round = 0; round < 4; ++round) {
            std::vector<std::string> expected;
            bool has_length_fault = false;
            const BlockEnd end = for_each_record(edition, Block{octets}, [&](const Record& record) {
                expected.push_back(all_answers(record));
                has_length_fault = has_length_fault || length_fault(record);
            });
            std::vector<std::string> found;
            const bool is_whole = rows.for_each(Block{octets}, edition, choose_all,
                                                [&]<typename AnyRecord>(const AnyRecord& record) {
                                                    rows_not_walked +=
                                                        std::is_same_v<AnyRecord, FieldRow> ? 1 : 0;
                                                    found.push_back(all_answers(record));
                                                });
            RC_ASSERT(found == expected);
            RC_ASSERT(is_whole == (!end.fault && !has_length_fault));
            octets[*rc::gen::inRange(block_header_size, octets.size())] ^= std::byte{2};
        }
    }));
    EXPECT_GT(rows_not_walked, 30);
}

}  // namespace

}  // namespace northmark::testing
