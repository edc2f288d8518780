#include "northmark/codec/valid_layouts.hpp"

#include <gtest/gtest.h>

#include "harness/support/testing/editions.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark::testing {
namespace {

bool is_one_valid_record(const Edition& edition, const Buffer& block) {
    std::vector<Fault> faults;
    return check_block(edition, {block}, faults) == 1 && faults.empty();
}

bool passes_by_layout(ValidLayouts& layouts, const Buffer& block) {
    const RecordLayout* layout = layouts.find({block}, block_header_size);
    return layout != nullptr && layout->size() == block.size() - block_header_size;
}

/// Random records seldom obey the presence rules, so these are obeyed one fault at a time.
std::optional<Buffer> random_valid_block(const Edition& edition, std::mt19937_64& random) {
    RecordBuilder builder(edition);
    std::vector<Assignment> unused = random_record(builder, random, {.density = 0.3});
    for (int attempt = 0; attempt < 30; ++attempt) {
        Buffer block;
        if (builder.append_block_to(block)) {
            return std::nullopt;
        }
        std::vector<Fault> faults;
        check_block(edition, {block}, faults);
        if (faults.empty()) {
            return block;
        }
        if (faults.front().rule == Rule::presence_missing) {
            fill_randomly(builder, *faults.front().field->unit, random, {.density = 1}, unused);
        } else {
            builder.remove(*faults.front().field);
        }
    }
    return std::nullopt;
}

TEST(ValidLayouts, TellRecordsApartByASelectorButNotByTheRestOfItsItem) {
    const Edition& edition = built_in(62);
    const auto track = [&](double address, double speed_is_mach) {
        RecordBuilder builder(edition);
        return block_from(builder.set("380/ADR", address).set("380/IAS/IM", speed_is_mach));
    };
    ValidLayouts layouts;
    const Buffer learnt = track(1, 0);
    ASSERT_NE(layouts.learn(first_record(edition, learnt)), nullptr);
    EXPECT_TRUE(passes_by_layout(layouts, track(2, 0)));
    EXPECT_FALSE(passes_by_layout(layouts, track(1, 1)));
}

TEST(ValidLayouts, PassNoRecordThatTheRulesFailWhateverBitIsFlipped) {
    std::mt19937_64 random(1);
    int passed = 0;
    int failed = 0;
    for (const Edition* edition : all_built_in()) {
        ValidLayouts layouts;
        auto block = random_valid_block(*edition, random);
        if (!block || layouts.learn(first_record(*edition, *block)) == nullptr) {
            continue;
        }
        ASSERT_TRUE(passes_by_layout(layouts, *block)) << to_hex(*block);
        for (std::size_t bit = block_header_size * 8; bit < block->size() * 8; ++bit) {
            (*block)[bit / 8] ^= std::byte{0x80} >> bit % 8;
            const bool passes = passes_by_layout(layouts, *block);
            ASSERT_TRUE(!passes || is_one_valid_record(*edition, *block)) << to_hex(*block);
            ++(passes ? passed : failed);
            (*block)[bit / 8] ^= std::byte{0x80} >> bit % 8;
        }
    }
    EXPECT_GT(passed, 5000);
    EXPECT_GT(failed, 2000);
}

TEST(ValidLayouts, TellShapesApartAndKeepFirstRecordsFromLaterOnes) {
    const Edition& edition = built_in(10);
    const Buffer cycle = block_around(10, "d0 0007 02 001000");
    const Buffer status = block_around(10, "d1 01 04 0007 03 001000 00");
    const Buffer two_cycles = block_around(10, "d0 0008 02 a8bfff  d0 0007 02 001000");
    ValidLayouts layouts;
    EXPECT_EQ(layouts.find({cycle}, block_header_size), nullptr);
    ASSERT_NE(layouts.learn(first_record(edition, cycle)), nullptr);
    EXPECT_EQ(layouts.learn(first_record(edition, cycle)), nullptr);
    ASSERT_NE(layouts.learn(first_record(edition, status)), nullptr);

    EXPECT_EQ(layouts.find({two_cycles}, block_header_size)->index(), 0);
    EXPECT_EQ(layouts.find({status}, block_header_size)->index(), 1);
    EXPECT_EQ(layouts.find({two_cycles}, cycle.size()), nullptr);
    EXPECT_FALSE(passes_by_layout(layouts, block_around(10, "d0 0007 02 a8c000")));
    EXPECT_FALSE(passes_by_layout(layouts, block_around(10, "d0 0007 03 001000")));
    EXPECT_FALSE(passes_by_layout(layouts, block_around(10, "d0 0007 02 0010")));
}

TEST(ValidLayouts, LearnEachLayoutOnceInAnyOrder) {
    // The first two differ late, where the third has a free value, and past the end of the fourth.
    const std::vector<std::string> records{
        "d1 01 01 40 0007 01 000100 01 0102", "d1 01 01 40 0007 01 000100 02 0102 0304",
        "d6 0007 01 000100 00010203 04050607", "d0 0007 02 000100"};
    ValidLayouts layouts(LayoutScope::structure);
    for (const std::string& record : records) {
        const Buffer block = block_around(10, record);
        ASSERT_NE(layouts.learn(first_record(built_in(10), block)), nullptr) << record;
    }
    EXPECT_TRUE(passes_by_layout(layouts, block_around(10, "d6 0007 01 000100 ffeeddcc bbaa9988")));
    for (const std::string& record : records) {
        EXPECT_TRUE(passes_by_layout(layouts, block_around(10, record))) << record;
    }
}

}  // namespace
}  // namespace northmark::testing
