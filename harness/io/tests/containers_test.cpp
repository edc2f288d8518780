#include <gmock/gmock.h>

#include "harness/io/tests/samples.hpp"
#include "harness/support/testing/program.hpp"

namespace northmark::samples {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// A file in parts: its header, then a frame for each of `framed_blocks()`, a second apart.
struct FramedFile {
    Container container;
    Buffer header;
    Buffers frames;
    double first_second = 100;

    [[nodiscard]] Buffer whole() const { return join({header, join(frames)}); }
};

Buffers framed_blocks() {
    Buffers blocks;
    for (std::size_t index = 0; index < 6; ++index) {
        blocks.push_back(block(100 + static_cast<double>(index), 1 + index % 3));
    }
    return blocks;
}

std::vector<FramedFile> framed_files() {
    const Pcapng ng;
    std::vector<FramedFile> files{
        {Container::pcap, pcap({})},
        {Container::pcapng, join({ng.section(), ng.interface(1)})},
        {Container::ioss_final},
        {Container::gps, Buffer(2200, std::byte{0xcd})},
        {Container::oradis},
        {Container::rff, rff_header("01/02/03 00:01:40")},
        {Container::rff, rff_header("1970-01-02 00:00:00 1970-01-02 00:00:05"), {}, 86400},
    };
    std::uint32_t second = 100;
    for (const Buffer& one : framed_blocks()) {
        files[0].frames.push_back(
            join({number(second, 4, ng.order), part(pcap({udp_frame(one)}), 28)}));
        files[1].frames.push_back(ng.packet(0, second * 1'000'000ULL, udp_frame(one)));
        files[2].frames.push_back(final_frame(one, second * 100));
        files[3].frames.push_back(gps_frame(one, second * 128));
        files[4].frames.push_back(oradis_frame(one, second * 1000));
        files[5].frames.push_back(rff_frame(one, (second - 100) * 1000, std::endian::little));
        files[6].frames.push_back(rff_frame(one, (second - 100) * 1000, std::endian::big));
        ++second;
    }
    return files;
}

TEST(Containers, EachIsFoundFromItsContentAndGivesTheSamePackets) {
    for (const FramedFile& file : framed_files()) {
        SCOPED_TRACE(to_string(file.container));
        const Yield yield = read_all(file.whole());
        EXPECT_EQ(yield.container, file.container);
        EXPECT_EQ(yield.payloads, framed_blocks());
        EXPECT_THAT(yield.numbers, ElementsAre(1, 2, 3, 4, 5, 6));
        EXPECT_EQ(yield.seconds.at(0), file.first_second);
        EXPECT_EQ(yield.seconds.at(5), file.first_second + 5);
        EXPECT_THAT(yield.rules, IsEmpty());
        EXPECT_EQ(read_all(join({file.header, file.frames[0]})).container, file.container);
    }
}

TEST(Containers, ACutGivesAllBeforeItAndAFinding) {
    for (const FramedFile& file : framed_files()) {
        const Buffer whole = file.whole();
        for (std::size_t lost = 1; lost < file.frames.back().size(); ++lost) {
            SCOPED_TRACE(std::string(to_string(file.container)) + " less " + std::to_string(lost));
            const Yield yield = read_all(part(whole, 0, whole.size() - lost));
            EXPECT_EQ(yield.payloads.size(), 5);
            ASSERT_THAT(yield.rules, ElementsAre("capture.truncated"));
            EXPECT_EQ(yield.findings[0].offset, whole.size() - file.frames.back().size());
        }
    }
}

TEST(Containers, GarbageBetweenFramesIsSkippedAndMeasured) {
    for (const Buffer& garbage : {noise(333, 7), Buffer(333)}) {
        for (FramedFile file : framed_files()) {
            SCOPED_TRACE(to_string(file.container));
            file.frames.insert(file.frames.begin() + 3, garbage);
            const Yield yield = read_all(file.whole());
            EXPECT_EQ(yield.payloads, framed_blocks());
            ASSERT_THAT(yield.rules, ElementsAre("capture.garbage"));
            EXPECT_THAT(yield.findings[0].message, HasSubstr("skipped 333 octets"));
        }
    }
}

TEST(Containers, TimeRunsOnAcrossMidnight) {
    const Buffer one = block(1);
    const Yield same_day = read_all(join({final_frame(one, 8639900, 7), final_frame(one, 100, 7),
                                          final_frame(one, 8639950, 7), final_frame(one, 200, 8)}));
    EXPECT_THAT(same_day.seconds, ElementsAre(86399, 86401, 86399.5, 86402));
    const Yield days_apart = read_all(
        join({final_frame(one, 100, 1), final_frame(one, 5000000, 1), final_frame(one, 200, 3)}));
    EXPECT_THAT(days_apart.seconds, ElementsAre(1, 50000, 2 * 86400 + 2));
}

TEST(Containers, TheOptionOverridesTheContent) {
    const Buffer file = final_frame(block(1), 0);
    EXPECT_THAT(read_all(file, {.container = Container::raw}).payloads, ElementsAre(file));
    EXPECT_THAT(refusal(file, {.container = Container::pcap}),
                HasSubstr("does not begin as a pcap"));
    EXPECT_THAT(refusal(file, {.container = Container::gps}), HasSubstr("2200-octet header"));
}

TEST(Containers, WhatIsNoAsterixIsRefused) {
    EXPECT_EQ(refusal({}), "the data is empty");
    EXPECT_THAT(refusal(text("A shopping list\n0 eggs\n")), HasSubstr("it is text"));
    EXPECT_THAT(refusal(text("123456\n777777\n")), HasSubstr("it is text"));
    EXPECT_THAT(refusal(Buffer(3000)), HasSubstr("holds no ASTERIX"));
    EXPECT_THAT(refusal(Buffer(300'000, std::byte{0xff})), HasSubstr("holds no ASTERIX"));
    for (unsigned seed = 0; seed < 40; ++seed) {
        EXPECT_THAT(refusal(noise(seed == 0 ? 200'000 : 50 * seed, seed)),
                    HasSubstr("holds no ASTERIX"))
            << seed;
    }
}

TEST(Containers, CompressionIsUndoneAndItsDamageReported) {
    const Buffer plain = join(datagrams(3000));
    for (const char* tool : {"gzip", "zstd", "xz", "bzip2"}) {
        SCOPED_TRACE(tool);
        if (!testing::is_installed(tool)) {
            GTEST_SKIP() << tool << " is not installed";
        }
        const std::string_view input(reinterpret_cast<const char*>(plain.data()), plain.size());
        const Buffer packed = text(testing::run_program({tool, "-1", "-c"}, input).out);
        const Yield joined = read_all(join({packed, packed}));
        EXPECT_TRUE(join(joined.payloads) == join({plain, plain}));
        EXPECT_THAT(joined.rules, IsEmpty());

        // Only the archive's own end is lost, and the blocks give no sign of that.
        const Yield cut = read_all(join({packed, part(packed, 0, packed.size() - 2)}));
        EXPECT_GE(join(cut.payloads).size(), plain.size());
        EXPECT_THAT(cut.rules, ElementsAre("capture.truncated"));
        EXPECT_THAT(refusal(part(packed, 0, 8)), HasSubstr("data is cut short"));
    }
}

}  // namespace
}  // namespace northmark::samples
