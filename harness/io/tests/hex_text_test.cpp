#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/io/tests/samples.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::samples {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Buffer as_utf16(std::string_view ascii, std::endian order, bool with_mark) {
    Buffers units{with_mark ? number(0xfeff, 2, order) : Buffer{}};
    for (const char character : ascii) {
        units.push_back(number(static_cast<unsigned char>(character), 2, order));
    }
    return join(units);
}

TEST(HexText, IsReadAsPeoplePasteIt) {
    const std::string plain = "0a000ad0000702000080\r\n";
    for (const Buffer& file : {
             text(plain),
             text("0A 00 0A D0 00 07 02 00 00 80"),
             text("\xef\xbb\xbf# from the tower\n\n\t0a00 0ad0\xc2\xa0"
                  "0007 0200 0080  // cycle\n"),
             text("; note\r{0x0a, 0x0, 0xA, 0xd0, 0x00, 0x07, 0x02, 0x00, 0x00, 0x80},\r"),
             text("0x0a000ad0000702000080\n"),
             text("0a:00:0a:d0:00:07:02:00:00:80\n"),
             text(R"("\x0a\x00\x0a\xd0\x00\x07\x02\x00\x00\x80")"),
             as_utf16(plain, std::endian::little, true),
             as_utf16(plain, std::endian::big, true),
             as_utf16(plain, std::endian::little, false),
         }) {
        const Yield yield = read_all(file);
        EXPECT_EQ(yield.container, Container::hex);
        EXPECT_THAT(yield.payloads, ElementsAre(block(1)));
        EXPECT_THAT(yield.seconds, IsEmpty());
        EXPECT_THAT(yield.rules, IsEmpty());
    }
}

TEST(HexText, IsNotTakenForBlocksHoweverLong) {
    // Its first three characters read as the header of a CAT048 block of 24,880 octets.
    const Buffer line = text(to_hex(block(0, 4)) + "\n");
    const Yield yield = read_all(join(Buffers(1000, line)));
    EXPECT_EQ(yield.container, Container::hex);
    EXPECT_EQ(yield.payloads.size(), 1000);
}

TEST(HexText, MayHaveATimeStamp) {
    const std::vector<std::pair<std::string, std::string>> stamps{
        {"2020-09-13T12:26:40.25Z ", "2020-09-13T12:26:40.25Z"},
        {"2020-09-13T14:26:40+02:00\t", "2020-09-13T12:26:40Z"},
        {"[2020/09/13 12:26:40,250] ", "2020-09-13T12:26:40.25Z"},
        {"2020-09-13 12:26:40,", "2020-09-13T12:26:40Z"},
        {"20200913:122640.250 ", "2020-09-13T12:26:40.25Z"},
        {"1600000000.25;", "2020-09-13T12:26:40.25Z"},
        {"12:26:40.25: ", "1970-01-01T12:26:40.25Z"},
        {"2:26:40 ", "1970-01-01T02:26:40Z"},
    };
    for (const auto& [stamp, time] : stamps) {
        const Yield yield = read_all(text(stamp + "0a000ad0000702 0000 80"));
        ASSERT_THAT(yield.payloads, ElementsAre(block(1))) << stamp;
        EXPECT_EQ(format_time(yield.packets[0].time.value_or(CaptureTime{})), time);
    }
}

TEST(HexText, ALineThatCannotBeReadIsAnError) {
    const std::string good = to_hex(block(1)) + "\n";
    const Yield yield = read_all(text(good + "0a00 0ag0\n0a000\n\n" + good));
    EXPECT_THAT(yield.numbers, ElementsAre(1, 5));
    ASSERT_EQ(yield.rules, Texts(2, "capture.malformed"));
    EXPECT_EQ(yield.findings[0].message, "line 2 was skipped: at column 6, '0ag0' is not hex");
    EXPECT_THAT(yield.findings[1].message, HasSubstr("odd number"));
    EXPECT_THAT(refusal(text(good + std::string(5 << 20, '0'))), HasSubstr("line 2 is over 4 MiB"));
}

TEST(HexText, AstToolsFormatIsNotTakenForMoreHex) {
    const std::string line = "2020-09-13T12:26:40.25+00:00 " + to_hex(block(1));
    const Yield yield = read_all(text(line + " - 1234\n" + line + " ab 5678\n" + line + "\n"));
    EXPECT_EQ(yield.container, Container::simple);
    EXPECT_EQ(yield.payloads, Buffers(2, block(1)));
    EXPECT_EQ(format_time(*yield.packets.at(0).time), "2020-09-13T12:26:40.25Z");
    EXPECT_THAT(yield.rules, ElementsAre("capture.malformed"));
}

TEST(HexText, ThatIsWrappedAtAFixedWidthGetsAHint) {
    const std::string digits = to_hex(block(1, 6));
    EXPECT_THAT(read_all(text(digits.substr(0, 60) + "\n" + digits.substr(60))).hints,
                ElementsAre(HasSubstr("run on across lines")));
    EXPECT_THAT(read_all(text(digits.substr(0, 60) + "\n" + digits)).hints, IsEmpty());
    EXPECT_THAT(read_all(text(digits + "\n" + digits)).hints, IsEmpty());
}

/// Its text column has a blank and a #, and in the last line reads as hex.
const std::string dumped_datagram = "0a0012d1 0104 0007 02 202341 04 00 0a0a 6162";

TEST(HexDumps, GiveTheirOctetsWithoutOffsetsAndText) {
    for (const char* dump : {
             "00000000: 0a00 12d1 0104 0007 0220 2341 0400 0a0a  ......... #A....\n"
             "00000010: 6162                                     ab\n",
             "$ hexdump -C datagram\r\n"
             "00000000  0a 00 12 d1 01 04 00 07  02 20 23 41 04 00 0a 0a  |......... #A....|\r\n"
             "00000010  61 62                                             |ab|\r\n"
             "00000012\r\n",
             "0000   0a 00 12 d1 01 04 00 07 02 20 23 41 04 00 0a 0a   ......... #A....\n"
             "0010   61 62                                             ab\n",
             "0000 0a 00 12 d1 01 04 00 07 02 20 23 41 04 00 0a 0a\n\n0010 61 62",
             "0020  0a 00 12 d1 01 04 00 07  02 20 23 41 04 00 0a 0a   ........ . #A..\xc2\xb7.\n"
             "0030  61 62\n",
             "0000000 0a 00 12 d1 01 04 00 07 02 20 23 41 04 00 0a 0a  >......... #A....<\n"
             "0000020 61 62                                            >ab<\n"
             "0000022\n",
         }) {
        const Yield yield = read_all(text(dump));
        EXPECT_THAT(yield.payloads, ElementsAre(testing::octets(dumped_datagram))) << dump;
        EXPECT_THAT(yield.rules, IsEmpty()) << dump;
    }
}

std::string dump_of(const Buffer& octets) {
    std::string dump;
    for (std::size_t at = 0; at < octets.size(); at += 16) {
        dump += fmt::format("\t0x{:04x}:  {}\n", at, to_hex(part(octets, at, 16)));
    }
    return dump;
}

TEST(HexDumps, OfFramesGiveTheirDatagramsAndTheTimeOfTheirCaptions) {
    const Yield yield = read_all(
        text("00:00:07.5 IP 192.0.2.1.4000 > 192.0.2.2.5000: UDP\n" + dump_of(ipv4(udp(block(1)))) +
             "\n" + dump_of(join({udp_frame(block(2)), Buffer(8)})) + to_hex(block(3))));
    EXPECT_THAT(yield.payloads, ElementsAre(block(1), block(2), block(3)));
    EXPECT_THAT(yield.numbers, ElementsAre(2, 6, 10));
    EXPECT_THAT(yield.seconds, ElementsAre(7.5));
    EXPECT_THAT(yield.rules, IsEmpty());
}

TEST(HexDumps, RepeatALineForAStar) {
    const std::string line = "00000000  0a 00 0a d0 00 07 02 00 00 80\n";
    EXPECT_THAT(read_all(text(line + "*\n0000001e\n")).payloads,
                ElementsAre(join(Buffers(3, block(1)))));
}

TEST(HexDumps, AreRefusedWhereTheyCouldBeMisread) {
    const std::string line = "00000000  0a 00 0a d0 00 07 02 00 00 80\n";
    for (const auto& [dump, cause] : std::vector<std::pair<std::string, std::string>>{
             {"0000000 000a d00a 0700 0002 8000\n000000a\n", "may be swapped"},
             {"00000000: d00a000a 41020700     8000  .......A..\n", "neither hex nor their text"},
             {line + "00000014  0a 00 03\n", "in line 3, the offset 00000014 does not follow on"},
             {line + "*\n", "ends with *"},
             {line + "*\nfffffffffffffff0\n", "over 4 MiB"}}) {
        const Yield yield = read_all(text(to_hex(block(2)) + "\n" + dump));
        EXPECT_THAT(yield.payloads, ElementsAre(block(2))) << dump;
        ASSERT_THAT(yield.rules, ElementsAre("capture.malformed")) << dump;
        EXPECT_THAT(yield.findings[0].message, HasSubstr(cause));
    }
    EXPECT_THAT(refusal(text("0000000 000a d00a 0700 0002 8000\n")), HasSubstr("use hexdump -C"));
}

TEST(HexDumps, LoseNoLineToNoBreakSpacesOrDamage) {
    const std::string octets = " 0a 00 0a d0 00 07 02 00 00 80\n";
    const std::string first = "0000 " + octets;
    const std::string last = "0014 " + octets;
    EXPECT_THAT(read_all(text(first + "000a\xc2\xa0" + octets + last)).payloads,
                ElementsAre(join(Buffers(3, block(1)))));
    EXPECT_THAT(read_all(text(first + "ooOa " + octets + last)).rules,
                ElementsAre("capture.malformed"));
}

TEST(HexDumps, AreNotSeenInLinesOfOctets) {
    EXPECT_THAT(read_all(text("0a000a  d0 00 07 02 00 00 80")).payloads, ElementsAre(block(1)));
    EXPECT_THAT(read_all(text("0000 0a 00 0a d0 00 07 02 00 00 80"), {.skip = {2, 0}}).payloads,
                ElementsAre(block(1)));
}

}  // namespace
}  // namespace northmark::samples
