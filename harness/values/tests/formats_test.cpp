#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/values/csv_format.hpp"
#include "harness/values/decimal.hpp"
#include "harness/values/json_format.hpp"
#include "harness/values/mode_s.hpp"
#include "harness/values/text_format.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

std::string shown_as(RecordFormat&& format, const RecordBuilder& builder) {
    const Buffer block = block_from(builder);
    TextBuffer out;
    format.write_header(out);
    format.write({.packet = 5, .block = 1}, first_record(builder.edition(), block), out);
    return std::string(out.text());
}

TEST(Decimals, ReadBackAsTheValueOfEveryQuantity) {
    for (const Edition* edition : all_built_in()) {
        for (const Field& field : edition->fields()) {
            if (field.content != Content::quantity) {
                continue;
            }
            const auto [lowest, highest] = field.fitting;
            for (const std::int64_t count : {lowest, lowest / 3, std::int64_t{1}, highest}) {
                std::array<char, decimal_room> text{};
                QuantityWriter(field).write(text.data(), count);
                ASSERT_EQ(std::stod(text.data()), field.number_of(count)) << field.path;
                ASSERT_EQ(
                    std::string(text.data(), QuantityWriter(field).write_plain(text.data(), count)),
                    format_number(field.number_of(count)))
                    << field.path;
            }
        }
    }
}

TEST(Decimals, WholeNumbersMatchTheStandardLibrary) {
    for (std::uint64_t power = 1; power < UINT64_MAX / 10; power *= 10) {
        for (const std::uint64_t value : {power - 1, power, power * 7, UINT64_MAX}) {
            std::array<char, decimal_room> text{};
            EXPECT_EQ(std::string(text.data(), write_whole(text.data(), value)),
                      std::to_string(value));
        }
    }
}

TEST(Text, ShowsUnitsLabelsAndNoControlCharacters) {
    RecordBuilder builder(built_in(11));
    builder.set("140", 3661.5).set("300", 3).set("430", 200).set("380/ADR", 0x3C6DD1);
    builder.set("390/CSN", "\x1b[2J").set("SP", "beef").set("380/MB", "202cc371c32ce020");
    const std::string text = shown_as(TextFormat(), builder);
    for (const char* part : {"packet 5, block 1, offset 3: CAT011 1.3\n", "3661.5 s (01:01:01.500)",
                             "3 (fire", "200 (undefined)", "(3C6DD1)", "\"\\x1b[2J   \"", "beef",
                             "BDS 2,0: callsign KLM1023\n"}) {
        EXPECT_THAT(text, HasSubstr(part));
    }
}

std::string describe_bds(std::uint8_t number, std::uint64_t bits) {
    static BdsDescriber describer;
    return std::string(describer.describe({number, bits}));
}

// Each value follows from the bit layout in ICAO Doc 9871.
TEST(ModeS, DecodesTheCommonRegisters) {
    EXPECT_EQ(describe_bds(0x20, 0x202CC371C31DE0), "callsign KLM1017");
    EXPECT_EQ(describe_bds(0x40, 0x85E42F31300000),
              "selected altitude 3008 ft, FMS altitude 3008 ft, pressure setting 1020 hPa");
    EXPECT_EQ(describe_bds(0x50, 0x81951536E024D4),
              "roll 2.1094°, true track 114.26°, ground speed 438 kt, track rate 0.125°/s, "
              "true airspeed 424 kt");
    EXPECT_EQ(describe_bds(0x60, 0x8F39F91A7E27C4),
              "magnetic heading 42.715°, indicated airspeed 252 kt, Mach 0.42, "
              "barometric rate -1920 ft/min, inertial rate -1920 ft/min");
    EXPECT_EQ(describe_bds(0x40, 0x00000000000140), "altitude hold");
    EXPECT_EQ(describe_bds(0x17, 0xFFFFFFFFFFFFFF), "");
}

TEST(ModeC, EachAltitudeHasOnePatternOnePulseFromTheNext) {
    std::map<int, std::uint64_t> patterns;
    for (std::uint64_t pulses = 0; pulses < 4096; ++pulses) {
        if (const auto feet = mode_c_feet(pulses)) {
            ASSERT_TRUE(patterns.emplace(*feet, pulses).second);
        }
    }
    EXPECT_EQ(patterns.size(), 1280U);
    for (int feet = -1200; feet < 126'700; feet += 100) {
        ASSERT_EQ(std::popcount(patterns.at(feet) ^ patterns.at(feet + 100)), 1) << feet;
    }
    EXPECT_EQ(patterns.at(0), 0b0010'0000'1010U) << "sea level is C2, B2 and B4";
}

TEST(Csv, HasARowARecordAndAColumnAnElement) {
    RecordBuilder builder(built_in(10));
    builder.set("042/X", -5).set("280/DRHO", -1).set("280/DRHO", 2, 1).set("060/MODE3A", "0700");
    const std::vector<std::string> fields{"packet",   "I010/042", "I010/140",
                                          "I048/140", "mode_3a",  "I010/280/DRHO"};
    EXPECT_EQ(shown_as(CsvFormat(fields, built_in_catalog()), builder),
              "packet,I010/042/X,I010/042/Y,I010/140,I048/140,mode_3a,I010/280/DRHO\n"
              "5,-5,0,,,\"0700\",\"'-1|2\"\n");
    EXPECT_THROW(CsvFormat({"pakket"}, built_in_catalog()), Error);
    EXPECT_THROW(CsvFormat({"I010/042/Z"}, built_in_catalog()), Error);
}

TEST(Csv, TextNeverBecomesAFormula) {
    const std::map<std::string, std::string> cells{{"=1+1", "\"'=1+1   \""},
                                                   {" @SUM", "\"' @SUM  \""},
                                                   {"\t=1", "\"\\x09=1    \""},
                                                   {"A\",=1", "\"A\"\",=1  \""}};
    for (const auto& [text, cell] : cells) {
        EXPECT_EQ(shown_as(CsvFormat({"I011/390/CSN"}, built_in_catalog()),
                           RecordBuilder(built_in(11)).set("390/CSN", text)),
                  "I011/390/CSN\n" + cell + '\n');
    }
}

TEST(Csv, GivesPositionsInMetresAfterTheColumnsOfTheFirstRelease) {
    RecordBuilder radar(built_in(48));
    radar.set("040/RHO", 10.5).set("040/THETA", 90).set("042/X", -0.25).set("042/Y", 1);
    EXPECT_THAT(
        shown_as(CsvFormat({}, built_in_catalog()), radar),
        HasSubstr("longitude,azimuth,range,x,y\n5,1,,48,\"1.32\",,,,,,,,,,,,90,19446,-463,1852\n"));
}

TEST(Csv, FillsInTheSourceThatARecordInherits) {
    const Buffer block = block_around(1, "e0 0104 20 00100020  60 20 00110021  60 20 00120022");
    TextBuffer out;
    CsvFormat({"sic", "I001/010"}, built_in_catalog()).write_block({}, built_in(1), {block}, out);
    EXPECT_EQ(out.text(), "4,1,4\n4,1,4\n4,1,4\n");
}

TEST(ModeS, RegistersAreDecodedInCsvAndJsonOnRequest) {
    RecordBuilder builder(built_in(48));
    builder.set("250/MBDATA", "85e42f31300000").set("250/BDS1", 4);
    builder.set("250/MBDATA", "202cc371c31de0", 1).set("250/BDS1", 2, 1);
    EXPECT_THAT(shown_as(JsonFormat(true), builder),
                HasSubstr(R"(,"mode_s":{"selected_altitude_ft":3008,"fms_altitude_ft":3008,)"
                          R"("pressure_setting_hpa":1020,"bds_callsign":"KLM1017"}})"));
    EXPECT_THAT(shown_as(JsonFormat(), builder), ::testing::Not(HasSubstr("mode_s")));
    EXPECT_EQ(
        shown_as(CsvFormat({"mach", "bds_callsign", "pressure_setting_hpa"}, built_in_catalog()),
                 builder),
        "mach,bds_callsign,pressure_setting_hpa\n,\"KLM1017\",1020\n");
    EXPECT_THAT(shown_as(CsvFormat({"cat"}, built_in_catalog(), true), builder),
                HasSubstr("\n48,3008,3008,1020,,"));
}

}  // namespace
}  // namespace northmark::testing
