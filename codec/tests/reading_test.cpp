#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::testing {
namespace {

// A reader of a temporary buffer would dangle, so it must not compile.
static_assert(std::is_constructible_v<BlockReader, const Buffer&>);
static_assert(!std::is_constructible_v<BlockReader, Buffer&&>);

TEST(Reading, GivesPhysicalValuesTextAndLabels) {
    const Edition& edition = built_in(10);
    const Buffer block = block_around(10, "f1 4a 0007 01 60 001040 fffd0008 0fc0 00 10c234042820");
    const Record record = first_record(edition, block);
    EXPECT_EQ(record.get(edition.field("I010/140"))->number(), 32.5);
    EXPECT_EQ(record.get(edition.field("202/VX"))->count(), -3);
    EXPECT_EQ(record.get(edition.field("202/VX"))->number(), -0.75);
    EXPECT_EQ(record.get(edition.field("060/MODE3A"))->text(), "7700");
    EXPECT_EQ(record.get(edition.field("245/CHR"))->text(), "DLH4AB  ");
    EXPECT_EQ(record.get(edition.field("020/TYP"))->label(), "PSR");
    EXPECT_EQ(record.get(Role::velocity_y)->number(), 2.0);
    EXPECT_EQ(record.source(), (Source{0, 7}));
}

TEST(Reading, GivesNothingForWhatIsAbsent) {
    const Edition& edition = built_in(10);
    const Buffer block = block_around(10, "f0 0007 01 60 001040");
    const Record record = first_record(edition, block);
    EXPECT_FALSE(record.get(edition.field("042/X")));
    EXPECT_FALSE(record.get(edition.field("020/SIM"))) << "it is in the second part";
    EXPECT_FALSE(record.has(edition.field("020/SIM")));
    EXPECT_FALSE(record.get(edition.field("010"))) << "a group has no value";
    EXPECT_FALSE(record.get(edition.field("140"), 1));
    EXPECT_FALSE(record.get(Role::track_number));
    EXPECT_TRUE(record.has(edition.field("020/TYP")));
}

TEST(Reading, KeepsEveryCodeOfAnFxRepetition) {
    const Edition& edition = built_in(48);
    const Buffer block = block_around(48, "810140 0102 c5 03 14");
    const Record record = first_record(edition, block);
    const Field& codes = edition.field("030");
    ASSERT_EQ(record.count(codes), 3U);
    EXPECT_EQ(record.get(codes, 0)->raw(), 98U);
    EXPECT_EQ(record.get(codes, 2)->raw(), 10U);
    EXPECT_FALSE(record.get(codes, 3));
    EXPECT_FALSE(record.get(codes, SIZE_MAX));
}

TEST(Reading, PicksTheUapAndInheritsTheSourceRecordByRecord) {
    const Edition& edition = built_in(1, "1.3");
    const Buffer block = block_around(1, "e0 0102 20 10002000  70 a0 002a 10002000");
    RecordReader records(edition, Block{block});
    EXPECT_EQ(records.next()->uap().name, "plot");
    const Record* track = records.next();
    EXPECT_EQ(track->uap().name, "track");
    EXPECT_EQ(track->get(Role::track_number)->raw(), 42U);
    EXPECT_EQ(track->source(), (Source{1, 2}));
    EXPECT_EQ(records.next(), nullptr);
    EXPECT_FALSE(records.fault());

    const Buffer next_block = block_around(1, "70 a0 002a 10002000");
    EXPECT_FALSE(first_record(edition, next_block).source());
}

TEST(Reading, FindsItemsInsideRfs) {
    const Edition& edition = built_in(1);
    const Buffer block = block_around(1, "c10102 0102 20 02 04 0fc0 03 10002000");
    const Record record = first_record(edition, block);
    EXPECT_EQ(record.get(edition.field("040/RHO"))->number(), 32.0);
    EXPECT_EQ(record.get(Role::mode_3a)->text(), "7700");
}

TEST(Reading, FollowsTheFieldThatAMeaningDependsOn) {
    const Edition& edition = built_in(62);
    const Field& speed = edition.field("380/IAS/IAS");
    const Buffer mach = block_around(62, "0110 10 8320");
    const Buffer nautical = block_around(62, "0110 10 0400");
    EXPECT_EQ(first_record(edition, mach).get(speed)->number(), 0.8);
    EXPECT_EQ(first_record(edition, mach).get(speed)->field().structure->unit, "Mach");
    EXPECT_EQ(first_record(edition, nautical).get(speed)->number(), 0.0625);
}

TEST(Reading, TakesTheLastBitOfAnExpansionIndicatorAsASubfield) {
    const Edition& edition = built_in(21, "2.4");
    const Buffer block = block_around(21, "01010101010104 04 01 80 80");
    const Record record = first_record(edition, block);
    EXPECT_EQ(record.get(edition.field("RE/MES/SUM/M5"))->raw(), 1U);
    EXPECT_FALSE(record.has(edition.field("RE/BPS")));
}

TEST(Reading, TellsAVisitorOfWhatValuesCannotShow) {
    struct Irregularities : RecordVisitor {
        int count = 0;
        void irregular() { ++count; }
    };
    const auto count_in = [](unsigned category, const char* hex) {
        const Buffer block = block_around(category, hex);
        Irregularities seen;
        visit(first_record(built_in(category), block), seen);
        return seen.count;
    };
    EXPECT_EQ(count_in(10, "21 20 6100 0001"), 0);
    EXPECT_EQ(count_in(10, "2100 60"), 1) << "padding";
    EXPECT_EQ(count_in(10, "0120 1001"), 1) << "a spare bit";
    EXPECT_EQ(count_in(10, "20 61010100"), 1) << "an unknown part";
    EXPECT_EQ(count_in(11, "0110 4100 3c6dd1"), 1) << "a padded indicator";
}

TEST(Reading, NamesTheNearestPathToAnUnknownOne) {
    EXPECT_EQ(built_in(10).find("I011/042/X"), nullptr);
    EXPECT_EQ(built_in(10).find("042/"), nullptr);
    EXPECT_THAT([] { std::ignore = built_in(10).field("I010/161/TRACK"); },
                ::testing::ThrowsMessage<std::invalid_argument>(
                    "CAT010 1.1 has no field 'I010/161/TRACK'; did you mean 'I010/161/TRK'?"));
}

TEST(Overwriting, ChangesOnlyTheElement) {
    const Edition& edition = built_in(10);
    Buffer block = block_around(10, "0120 f001");
    const Value track = *first_record(edition, block).get(Role::track_number);
    EXPECT_FALSE(overwrite(block, track, 0x1000));
    EXPECT_TRUE(overwrite(block, track, 0xabc));
    EXPECT_EQ(to_hex(block), "0a00070120fabc");
}

TEST(Bits, ReadAndWriteAtEveryPlaceAndWidth) {
    constexpr std::size_t size = 17;
    for (unsigned width = 1; width <= 64; ++width) {
        for (std::size_t bit = 0; bit + width <= size * 8; ++bit) {
            Buffer data(size, std::byte{0xFF});
            const std::uint64_t value = 0x5A5A'1234'8765'A5A4 & low_bits(width);
            write_bits(data, bit, width, value);
            Buffer expected(size, std::byte{0xFF});
            for (unsigned at = 0; at < width; ++at) {
                const auto cleared = ~value >> (width - 1 - at) & 1;
                expected[(bit + at) / 8] ^= static_cast<std::byte>(cleared << (7 - (bit + at) % 8));
            }
            ASSERT_EQ(data, expected) << width << " bits at " << bit;
            ASSERT_EQ(read_bits(data, bit, width), value) << width << " bits at " << bit;
        }
    }
}

}  // namespace
}  // namespace northmark::testing
