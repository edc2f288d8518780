#include <cmath>
#include <functional>

#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"

namespace northmark::testing {
namespace {

std::string record_hex(const RecordBuilder& builder) {
    return to_hex(Bytes(block_from(builder)).subspan(block_header_size));
}

TEST(Building, TakesPathsAndPhysicalValuesInAnyOrder) {
    RecordBuilder builder(built_in(10));
    builder.set("245/CHR", "DLH4AB").set("I010/202/VX", -0.75).set("140", 32.5);
    builder.set("060/MODE3A", "7700").set("010/SIC", 7);
    EXPECT_EQ(record_hex(builder), "914a0007001040fffd00000fc00010c234042820");
}

TEST(Building, RoundsToTheNearestCountUpToBothEnds) {
    RecordBuilder builder(built_in(10));
    EXPECT_EQ(record_hex(builder.set("210/AX", 0.13).set("210/AY", -0.12)), "010101100100");
    EXPECT_EQ(record_hex(builder.set("210/AX", -32).set("210/AY", 31.75)), "01010110807f");
}

TEST(Building, AddsThePartsBeforeALaterOne) {
    EXPECT_EQ(record_hex(RecordBuilder(built_in(10)).set("020/SPI", 1)), "20010180");
    EXPECT_EQ(record_hex(RecordBuilder(built_in(48)).set("030", 5, 1)), "010140010a");
    EXPECT_EQ(record_hex(RecordBuilder(built_in(10)).set("280/DRHO", 1, 1)), "010101400200000100");
}

TEST(Building, MovesItemsIntoRfs) {
    RecordBuilder builder(built_in(1));
    builder.set("020/SSRPSR", 2).set("070/MODE3A", "7700").move_to_rfs("070");
    builder.set("040/RHO", 32).move_to_rfs("040");
    const Buffer block = block_from(builder);
    EXPECT_EQ(record_hex(builder), "4101022002040fc00310000000");
    EXPECT_EQ(block_from(RecordBuilder(built_in(1)).assign(first_record(built_in(1), block))),
              block);
    EXPECT_EQ(record_hex(builder.remove("040").remove(built_in(1).rfs())), "4020");
}

TEST(Building, ForgetsWhatIsRemovedOrCleared) {
    RecordBuilder builder(built_in(11));
    builder.set("380/ADR", 1).set("380/ECAT", 2).set("042/X", -1);
    EXPECT_EQ(record_hex(builder.remove("380/ECAT").remove("042/Y")), "011040000001");
    builder.set("042/X", 1e9);
    builder.clear();
    EXPECT_EQ(record_hex(builder.set("042/Y", 1)), "0400000001");
}

struct Refusal {
    unsigned category;
    std::function<void(RecordBuilder&)> build;
    const char* message;
};

const std::vector<Refusal> refusals{
    {10, [](RecordBuilder& b) { b.set("042/X", 32768); },
     "I010/042/X: 32768 does not fit its 16 bits, which hold -32768 to 32767 m"},
    {10, [](RecordBuilder& b) { b.set("210/AX", -32.2).set("010/SIC", 256); },
     "I010/210/AX: -32.2 does not fit its 8 bits, which hold -32 to 31.75 m/s²"},
    {10, [](RecordBuilder& b) { b.set("010/SIC", -1); }, "I010/010/SIC: -1 does not fit"},
    {10, [](RecordBuilder& b) { b.set("140", std::nan("")); }, "I010/140: nan does not fit"},
    {10, [](RecordBuilder& b) { b.set("000", 1.5); }, "I010/000: 1.5 is not a whole number"},
    {10, [](RecordBuilder& b) { b.set_raw("161/TRK", 4096); }, "I010/161/TRK: the raw value 4096"},
    {10, [](RecordBuilder& b) { b.set("042/Z", 1); }, "CAT010 1.1 has no field '042/Z'"},
    {10, [](RecordBuilder& b) { b.set(built_in(11).field("140"), 1); }, "I011/140: it is no field"},
    {10, [](RecordBuilder& b) { b.set("042", 1); }, "I010/042: it takes no single value"},
    {10, [](RecordBuilder& b) { b.set("140", 1, 1); }, "I010/140: it is not repeated"},
    {10, [](RecordBuilder& b) { b.set("280/DRHO", 1, 255); }, "I010/280: it holds 255 repetitions"},
    {10, [](RecordBuilder& b) { b.set("140", "1"); }, "I010/140: it takes a number"},
    {10, [](RecordBuilder& b) { b.set("060/MODE3A", 7700); }, "I010/060/MODE3A: it takes a string"},
    {10, [](RecordBuilder& b) { b.set("060/MODE3A", "770"); }, "I010/060/MODE3A: it takes 4 octal"},
    {10, [](RecordBuilder& b) { b.set("060/MODE3A", "7800"); },
     "I010/060/MODE3A: character 2 is no"},
    {10, [](RecordBuilder& b) { b.set("245/CHR", "dlh"); }, "I010/245/CHR: character 1 is not in"},
    {10, [](RecordBuilder& b) { b.set("245/CHR", "ABCDEFGHI"); }, "I010/245/CHR: it takes 8 char"},
    {10, [](RecordBuilder& b) { b.set("250/MBDATA", "ff"); }, "I010/250/MBDATA: it takes 56 bits"},
    {10, [](RecordBuilder& b) { b.set("SP", "f"); }, "I010/SP: it takes hex digits"},
    {10, [](RecordBuilder& b) { b.set("SP", std::string(510, '0')); }, "I010/SP: it holds 254"},
    {10, [](RecordBuilder&) {}, "the record has no item"},
    {10, [](RecordBuilder& b) { b.move_to_rfs("140"); }, "I010/RFS: it is not in the UAP"},
    {48, [](RecordBuilder& b) { b.add("030"); }, "I048/030: it needs at least one repetition"},
    {1, [](RecordBuilder& b) { b.set("161", 1); }, "I001/020/TYP: it must be set to a value"},
    {1, [](RecordBuilder& b) { b.add("020").set("161", 1); },
     "I001/161: it is not in the plot UAP"},
    {1, [](RecordBuilder& b) { b.move_to_rfs("SP"); }, "I001/SP: RFS carries standard items only"},
    {4, [](RecordBuilder& b) { b.set("120/CC/CPC/LPF", 1); }, "I004/120/CC/CPC/LPF: it does not"},
    {240, [](RecordBuilder& b) { b.add("051/", 0); }, "CAT240 1.3 has no field"},
    {240,
     [](RecordBuilder& b) {
         b.set("052", std::string(512, '0'), 254).set("051", std::string(128, '0'), 254);
     },
     "the record is too long for a block"},
};

TEST(Building, RefusesWhatDoesNotFitAndLeavesTheOutputAlone) {
    for (const Refusal& refusal : refusals) {
        RecordBuilder builder(built_in(refusal.category));
        refusal.build(builder);
        Buffer out{std::byte{1}};
        const auto error = builder.append_block_to(out);
        ASSERT_TRUE(error) << refusal.message;
        EXPECT_THAT(error->message(), ::testing::StartsWith(refusal.message));
        EXPECT_EQ(out, Buffer{std::byte{1}});
    }
}

}  // namespace
}  // namespace northmark::testing
