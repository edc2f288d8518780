#include <gmock/gmock.h>

#include "harness/io/tests/samples.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::samples {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::octets;

TEST(RawFiles, GiveEachBlockWithItsPlace) {
    const Yield yield = read_all(join({block(1), block(2, 2), block(3)}));
    EXPECT_EQ(yield.container, Container::raw);
    EXPECT_THAT(yield.payloads, ElementsAre(block(1), block(2, 2), block(3)));
    EXPECT_THAT(yield.numbers, ElementsAre(1, 2, 3));
    EXPECT_EQ(yield.packets.at(2).base_offset, 27);
    EXPECT_THAT(yield.seconds, IsEmpty());
}

TEST(RawFiles, OneFaultyBlockReachesTheChecks) {
    for (const char* hex : {"0a0003", "0a0002", "0a00", "0a000000", "f00004800101", "0a0006d00007",
                            "0a000ed0000702000080", "0affffd0000702000080", "0a0000d0000702000080",
                            "0a000ad0000702000080ffffff", "c70005ffff"}) {
        const Yield yield = read_all(octets(hex));
        EXPECT_EQ(join(yield.payloads), octets(hex)) << hex;
        EXPECT_THAT(yield.rules, IsEmpty()) << hex;
    }
}

TEST(RawFiles, FaultyAndUnknownBlocksAreNoGarbage) {
    const Buffer faulty = octets("0a0006d00007");
    const Buffer unknown = join({octets("c7 1003"), noise(4096, 1)});
    for (const Buffers& blocks :
         {Buffers{faulty, block(1), unknown, unknown, faulty, block(2), faulty},
          Buffers{block(1), faulty, block(2), faulty, block(3)}, Buffers(30000, faulty),
          Buffers(40, unknown)}) {
        const Yield yield = read_all(join(blocks));
        EXPECT_TRUE(yield.payloads == blocks);
        EXPECT_THAT(yield.rules, IsEmpty());
    }
}

TEST(RawFiles, TheRemainsOfACutBlockAreHandedOn) {
    for (std::size_t kept = 1; kept < 24; ++kept) {
        const Buffer remains = part(block(2, 3), 0, kept);
        EXPECT_THAT(read_all(join({block(1), remains})).payloads, ElementsAre(block(1), remains));
    }
}

TEST(RawFiles, GarbageGivesOneFindingWithItsSize) {
    const Buffer before = join(datagrams(20));
    const Buffer after = join(datagrams(1800));  // Long enough for any LEN to fit.
    Buffers garbages{Buffer(500), Buffer(300'000, std::byte{0xff}), noise(400'000, 1),
                     text("line noise\n")};
    for (unsigned seed = 1; seed <= 25; ++seed) {
        garbages.push_back(noise(seed * seed, seed));
    }
    for (const Buffer& garbage : garbages) {
        SCOPED_TRACE(garbage.size());
        const Yield yield = read_all(join({before, garbage, after}));
        EXPECT_TRUE(join(yield.payloads) == join({before, after}));
        ASSERT_THAT(yield.rules, ElementsAre("capture.garbage"));
        EXPECT_EQ(yield.findings[0].offset, before.size());
        EXPECT_THAT(yield.findings[0].message,
                    HasSubstr("up to offset " + std::to_string(before.size() + garbage.size())));
    }
}

TEST(RawFiles, GarbageWhoseLengthEndsOnABlockHidesNone) {
    const Buffer good = join(Buffers(5, block(1)));
    const Yield yield = read_all(join({good, octets("c7 0021"), good}));
    EXPECT_EQ(yield.payloads, Buffers(10, block(1)));
    ASSERT_THAT(yield.rules, ElementsAre("capture.garbage"));
    EXPECT_THAT(yield.findings[0].message, HasSubstr("skipped 3 octets"));
}

TEST(RawFiles, GarbageThatImitatesBlocksHidesNoneAndNeverPassesUnseen) {
    const Buffer good = join(Buffers(300, block(1)));
    for (const char* unit : {"0a", "0a00", "0a000a", "0a000ad0", "0affff", "0a07ff01", "300bb8ff",
                             "0a0003", "0a0004ff", "0a000ad00007020000"}) {
        for (const std::size_t count : {1U, 2U, 7U, 400U}) {
            SCOPED_TRACE(std::string(unit) + " times " + std::to_string(count));
            const Yield yield = read_all(join({good, join(Buffers(count, octets(unit))), good}));
            const auto intact = std::ranges::count(yield.payloads, block(1));
            EXPECT_EQ(intact, 600);
            EXPECT_TRUE(!yield.rules.empty() || std::ssize(yield.payloads) > intact);
        }
    }
}

TEST(RawFiles, ABlockThatLostItsEndDoesNotTakeTheNext) {
    const Buffer good = join(Buffers(3, block(1)));
    const Yield yield = read_all(join({good, part(block(2), 0, 8), good}));
    EXPECT_EQ(yield.payloads, Buffers(6, block(1)));
    EXPECT_THAT(yield.rules, ElementsAre("capture.garbage"));
}

TEST(RawFiles, MayBeginOrEndWithGarbage) {
    const Buffer good = join(datagrams(5));
    const Yield yield = read_all(join({noise(100, 3), good, Buffer(100)}));
    EXPECT_EQ(join(yield.payloads), good);
    EXPECT_EQ(yield.rules, Texts(2, "capture.garbage"));
}

TEST(RawFiles, MayHaveAWrapperAroundEachBlock) {
    const Buffer file = join(Buffers(5, join({octets("fefe"), block(1), octets("eeeeee")})));
    EXPECT_THAT(refusal(file), HasSubstr("use --skip-head 2 --skip-tail 3"));
    const Yield yield = read_all(file, {.skip = {2, 3}});
    EXPECT_EQ(yield.payloads, Buffers(5, block(1)));
    EXPECT_EQ(yield.packets.at(1).base_offset, 17);
    EXPECT_THAT(read_all(part(file, 0, file.size() - 1), {.skip = {2, 3}}).rules,
                ElementsAre("capture.truncated"));
}

TEST(RecordTimes, RunOnAcrossMidnightAndFillGaps) {
    const Buffer timeless = octets("0a0007 c0 0007 02");
    const Buffer file =
        join({timeless, block(86399), block(1), timeless, block(86399.5), block(2)});
    EXPECT_THAT(read_all(file, {.stamp = true}).seconds,
                ElementsAre(86399, 86399, 86401, 86401, 86401, 86402));
}

TEST(RecordTimes, AreNotThrownByOneWildValue) {
    const Buffer file = join({block(10), block(50000), block(11), block(100000), block(12)});
    EXPECT_THAT(read_all(file, {.stamp = true}).seconds, ElementsAre(10, 10, 11, 11, 12));
}

TEST(RecordTimes, OfCat001AreCompletedFromOtherRecords) {
    const auto plot = [](std::uint64_t second) {
        return join({octets("010009 c2 0001 00"), number(second % 512 * 128, 2)});
    };
    const Buffer file = join({plot(86390), block(86395), plot(86399), plot(3), plot(100), plot(250),
                              plot(420), plot(600)});
    EXPECT_THAT(read_all(file, {.stamp = true}).seconds,
                ElementsAre(86390, 86395, 86399, 86403, 86500, 86650, 86820, 87000));
}

}  // namespace
}  // namespace northmark::samples
