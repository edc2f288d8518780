#include <map>

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include "harness/support/testing/editions.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/random_record.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::testing {
namespace {

using Values = RandomOptions::Values;

struct Sample {
    std::vector<Assignment> assignments;
    Buffer block;
};

/// Draws a record from the edition's own definition. RapidCheck shrinks it by its density.
Sample draw_sample(const Edition& edition, Values values) {
    constexpr int steps = 10;
    std::mt19937_64 random(*rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint64_t>()));
    const int density = *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, steps + 1));
    RecordBuilder builder(edition);
    Sample sample;
    sample.assignments = random_record(builder, random, {values, density / double{steps}});
    sample.block = block_from(builder);
    return sample;
}

/// Runs a property on every built-in edition, with a fixed seed.
template <typename Property>
void holds_for_every_edition(int samples, Property property) {
    const rc::detail::TestParams parameters{.seed = 2026, .maxSuccess = samples};
    rc::detail::TestListenerAdapter quiet;
    for (const Edition* edition : all_built_in()) {
        const auto result = rc::detail::checkTestable(
            [&] { property(*edition); }, rc::detail::TestMetadata{}, parameters, quiet);
        std::ostringstream message;
        rc::detail::printResultMessage(result, message);
        EXPECT_TRUE(result.template is<rc::detail::SuccessResult>())
            << to_string(*edition) << ": " << message.str();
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
    holds_for_every_edition(40, [](const Edition& edition) {
        const Sample sample = draw_sample(edition, Values::any);
        const Record record = first_record(edition, sample.block);
        RC_ASSERT(record.octets().size() + block_header_size == sample.block.size());
        for (const Assignment& assignment : sample.assignments) {
            assert_reads_back(record, assignment);
        }
        std::size_t values = 0;
        for_each_value(record, [&](const Value&) { ++values; });
        const auto is_element = [](const Assignment& each) {
            return each.field->shape == Shape::element;
        };
        RC_ASSERT(std::cmp_equal(values, std::ranges::count_if(sample.assignments, is_element)));
    });
}

TEST(Properties, EncodingGivesTheOctetsThatWereDecoded) {
    holds_for_every_edition(40, [](const Edition& edition) {
        const Sample sample = draw_sample(edition, Values::any);
        const Record record = first_record(edition, sample.block);
        RC_ASSERT(to_hex(block_from(RecordBuilder(edition).assign(record))) ==
                  to_hex(sample.block));

        Rebuilder rebuilder{{}, RecordBuilder(edition), {}};
        visit(record, rebuilder);
        RC_ASSERT(to_hex(block_from(rebuilder.builder)) == to_hex(sample.block));
    });
}

TEST(Properties, EachTruncationIsReported) {
    holds_for_every_edition(8, [](const Edition& edition) {
        const Sample sample = draw_sample(edition, Values::legal);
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
    holds_for_every_edition(30, [](const Edition& edition) {
        const Values values = *rc::gen::element(Values::legal, Values::lowest, Values::highest);
        const Sample sample = draw_sample(edition, values);
        std::vector<Fault> faults;
        RC_ASSERT(check_block(edition, Block{sample.block}, faults) == 1U);
        for (const Fault& fault : faults) {
            RC_LOG() << fault.path() << ": " << explain(fault).message() << '\n';
            RC_ASSERT(fault.presence != nullptr);
        }
    });
}

/// The checker clears most values with a fast_path, which must never let a faulty one through.
TEST(Properties, TheCheckerFindsWhatJudgingEachElementFinds) {
    holds_for_every_edition(30, [](const Edition& edition) {
        const Sample sample = draw_sample(edition, Values::any);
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

TEST(Properties, TheGeneratorReachesEveryElement) {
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
