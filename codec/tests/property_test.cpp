#include <map>

#include <gtest/gtest.h>

#include "harness/support/testing/generators.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/random_record.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::testing {
namespace {

template <typename Property>
void holds_for_every_edition(int cases, Values values, Property property) {
    for (const Edition* edition : all_built_in()) {
        const auto records = records_of(*edition, values);
        ASSERT_TRUE(holds(to_string(*edition), cases, [&] { property(*edition, *records); }));
    }
}

void assert_reads_back(const Record& record, const Assignment& assignment) {
    const Field& field = *assignment.field;
    const auto* text = std::get_if<std::string>(&assignment.value);
    if (field.shape == Shape::explicit_length) {
        RC_ASSERT(to_hex(record.octets(field).subspan(1)) == *text);
        return;
    }
    const auto value = record.get(field, assignment.repetition);
    RC_ASSERT(value.has_value());
    if (text != nullptr) {
        RC_ASSERT(value->text() == *text);
    } else {
        RC_ASSERT(value->raw() == std::get<std::uint64_t>(assignment.value));
    }
}

/// Builds a record again from nothing but physical values and text.
struct Rebuilder : RecordVisitor {
    RecordBuilder builder;
    std::map<const Field*, std::size_t> repetitions;

    void element(const Value& value) {
        const Field& field = value.field();
        const std::size_t repetition = repetitions[&field]++;
        if (field.is_text() || field.is_hex()) {
            builder.set(field, value.text(), repetition);
        } else {
            builder.set(field, value.number(), repetition);
        }
    }
    void open_object(const Field& field) { builder.add(field); }
    void opaque(const Field& field, Bytes content) { builder.set(field, to_hex(content)); }
};

TEST(Properties, DecodingGivesTheValuesThatWereEncoded) {
    holds_for_every_edition(40, Values::any, [](const Edition& edition, const DrawnRecord& sample) {
        const Record record = first_record(edition, sample.block);
        RC_ASSERT(record.octets().size() + block_header_size == sample.block.size());
        for (const Assignment& assignment : sample.values) {
            assert_reads_back(record, assignment);
        }
        std::map<const Field*, std::size_t> repetitions;
        for_each_value(record, [&](const Value& value) {
            const std::size_t repetition = repetitions[&value.field()]++;
            const auto is_it = [&](const Assignment& each) {
                return each.field == &value.field() && each.repetition == repetition;
            };
            RC_ASSERT(std::ranges::any_of(sample.values, is_it) ||
                      all_zero(record.block().octets, value.bit(), value.field().bits));
        });
    });
}

TEST(Properties, EncodingGivesTheOctetsThatWereDecoded) {
    holds_for_every_edition(40, Values::any, [](const Edition& edition, const DrawnRecord& sample) {
        const Record record = first_record(edition, sample.block);
        RC_ASSERT(to_hex(block_from(RecordBuilder(edition).assign(record))) ==
                  to_hex(sample.block));

        Rebuilder rebuilder{{}, RecordBuilder(edition), {}};
        visit(record, rebuilder);
        RC_ASSERT(to_hex(block_from(rebuilder.builder)) == to_hex(sample.block));
    });
}

TEST(Properties, EachTruncationIsReported) {
    holds_for_every_edition(
        8, Values::legal, [](const Edition& edition, const DrawnRecord& sample) {
            for (std::size_t size = block_header_size + 1; size < sample.block.size(); ++size) {
                // A copy of the exact size, so that a sanitizer sees any read past its end.
                const Buffer cut(sample.block.data(), sample.block.data() + size);
                RecordReader records(edition, Block{cut});
                RC_ASSERT(records.next() == nullptr);
                RC_ASSERT(records.fault().value().rule == Rule::item_truncated);
                RC_ASSERT(BlockReader(cut).fault().value().rule == Rule::block_length);
            }
        });
}

TEST(Properties, LegalValuesBreakNoRuleOfAField) {
    holds_for_every_edition(
        30, Values::legal, [](const Edition& edition, const DrawnRecord& sample) {
            std::vector<Fault> faults;
            RC_ASSERT(check_block(edition, Block{sample.block}, faults) == 1U);
            for (const Fault& fault : faults) {
                RC_LOG() << fault.path() << ": " << explain(fault).message() << '\n';
                RC_ASSERT(fault.presence != nullptr);
            }
        });
}

/// The checker clears most values with a quick test, which must never let a faulty one through.
TEST(Properties, TheCheckerFindsWhatCheckingEachElementFinds) {
    holds_for_every_edition(30, Values::any, [](const Edition& edition, const DrawnRecord& sample) {
        const Record record = first_record(edition, sample.block);
        std::vector<Fault> singly;
        for_each_value(record, [&](const Value& value) { check_value(value, singly); });
        std::vector<Fault> screened;
        check_record(record, screened);
        std::erase_if(screened, [](const Fault& fault) { return fault.presence != nullptr; });
        const auto key = [](const Fault& fault) {
            return std::tuple(fault.rule, fault.offset, fault.field);
        };
        RC_ASSERT(std::ranges::equal(screened, singly, {}, key, key));
    });
}

TEST(Properties, ABlockGivesItsRecordsBackInOrder) {
    for (const Edition* edition : all_built_in()) {
        const auto record = rc::gen::scale(0.2, records_of(*edition, Values::any));
        const auto lists = rc::gen::scale(
            0.2, rc::gen::nonEmpty(
                     rc::gen::container<std::vector<DrawnRecord>>(rc::gen::scale(5, record))));
        ASSERT_TRUE(holds(to_string(*edition), 10, [&] {
            const std::vector<DrawnRecord> records = *lists;
            const Buffer block = block_of(*edition, records);
            std::size_t count = 0;
            const BlockEnd end = for_each_record(*edition, Block{block}, [&](const Record& read) {
                const DrawnRecord& drawn = records.at(count++);
                RC_ASSERT(to_hex(read.octets()) ==
                          to_hex(Bytes(drawn.block).subspan(block_header_size)));
                for (const Assignment& assignment : drawn.values) {
                    assert_reads_back(read, assignment);
                }
            });
            RC_ASSERT(!end.fault && count == records.size());
        }));
    }
}

TEST(RandomRecords, LegalValuesBreakNoRuleOfAField) {
    using enum RandomOptions::Values;
    std::mt19937_64 random(2026);
    for (const Edition* edition : all_built_in()) {
        for (const auto values : {lowest, highest, legal, legal, legal, legal, legal, legal}) {
            RecordBuilder builder(*edition);
            random_record(builder, random, {values, 0.8});
            const Buffer block = block_from(builder);
            std::vector<Fault> faults;
            EXPECT_EQ(check_block(*edition, Block{block}, faults), 1U);
            for (const Fault& fault : faults) {
                EXPECT_NE(fault.presence, nullptr) << fault.path();
            }
        }
    }
}

TEST(RandomRecords, TheGeneratorReachesEveryElement) {
    for (const Edition* edition : all_built_in()) {
        std::vector<bool> is_reached(edition->fields().size());
        std::mt19937_64 random(1);
        RecordBuilder builder(*edition);
        for (int draw = 0; draw < 8; ++draw) {
            for (const Assignment& assignment : random_record(builder, random, {.density = 1})) {
                is_reached[assignment.field->index] = true;
            }
        }
        std::uint64_t items_in_a_uap = 0;
        for (const auto& uap : edition->uap_tables()) {
            items_in_a_uap |= uap.items;
        }
        for (const Field& field : edition->fields()) {
            if (field.shape == Shape::element && field.choice == nullptr &&
                (items_in_a_uap >> field.item & 1) != 0) {
                EXPECT_TRUE(is_reached[field.index]) << to_string(*edition) << ' ' << field.path;
            }
        }
    }
}

}  // namespace
}  // namespace northmark::testing
