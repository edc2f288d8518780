#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

namespace northmark {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

std::string specs_output(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "specs");
    const testing::Outcome outcome = testing::run_northmark(arguments);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    return outcome.out;
}

TEST(SpecsCommand, ListsEditionsOverlaysAndRules) {
    const std::string listing = specs_output({});
    EXPECT_THAT(listing, ContainsRegex("062  System track messages +0.17 .* 1.21; RE 1.2 1.3\n"));
    EXPECT_THAT(listing, HasSubstr("cat010-lsb-sixteenth"));
    const std::string rules = specs_output({"rules"});
    EXPECT_THAT(rules, ContainsRegex("block.empty +error +a block holds no record .Part 1"));
    EXPECT_THAT(rules, HasSubstr("\ncapture."));
    EXPECT_THAT(rules, HasSubstr("\nstream."));
}

TEST(SpecsCommand, ShowsAUap) {
    EXPECT_EQ(specs_output({"uap", "247=1.2"}),
              "CAT247 1.2: Version number exchange\n\n"
              "FRN  Item      Octets  Title\n"
              "  1  I247/010  2       Data source\n"
              "  2  I247/015  1       Service identification\n"
              "  3  I247/140  3       Time of day\n"
              "  4  I247/550  1+3n    Category version number report\n"
              "  5  -                 spare\n"
              "  6  I247/SP   1+      Special purpose field\n"
              "  7  I247/RE   1+      Reserved expansion field\n");
    EXPECT_THAT(specs_output({"show", "16"}), HasSubstr("  allow 400 only with 405\n"));
}

TEST(SpecsCommand, ShowsAFieldHoweverItIsNamed) {
    const std::string field =
        "# CAT010 1.1\nI010/202/VX s16 lsb 1/4 [m/s] >= -8192 <= 8192 @velocity_x\n";
    EXPECT_EQ(specs_output({"I010/202/VX"}), field);
    EXPECT_EQ(specs_output({"show", "cat010", "1.1", "202/VX"}), field);
}

TEST(SpecsCommand, ComparesEditionsAndOverlays) {
    EXPECT_THAT(
        specs_output({"diff", "34", "1.28", "1.29"}),
        ::testing::AllOf(::testing::StartsWith("CAT034 1.28 -> 1.29\n000    codes added: 6..7\n"),
                         HasSubstr("rules  added: require 100 when 000 = 5 6 7\n")));
    EXPECT_EQ(specs_output({"diff", "1=1.3", "1=1.4"}), "CAT001 1.3 -> 1.4: no differences\n");
    EXPECT_EQ(specs_output({"diff", "1", "--specs", "cat001-doppler-factor=7"}),
              "CAT001 1.4, built in -> with --specs\n120  LSB: 1/256 -> 1/128\n");
}

TEST(SpecsCommand, ChecksDefinitions) {
    const testing::TemporaryFolder folder;
    const std::string exported = folder.write("mine.def", specs_output({"export", "11"}));
    EXPECT_EQ(specs_output({"check", exported}), "no flaws in these definitions\n");

    const std::string head = "category 200\nedition 1.0\nuap 010\n";
    const std::string unused = folder.write("unused.def", head + "010 u8\n020 u8\n");
    const testing::Outcome flawed = testing::run_northmark({"specs", "check", unused});
    EXPECT_EQ(flawed.status, 1);
    EXPECT_EQ(flawed.out, unused + ":5:1: I200/020 is missing from the UAP\n  020 u8\n  ^\n");

    const std::string misaligned = folder.write("misaligned.def", head + "010 group\n  A u7\n");
    const testing::Outcome faulty = testing::run_northmark({"specs", "check", misaligned});
    EXPECT_EQ(faulty.status, 1);
    EXPECT_THAT(faulty.out, HasSubstr(misaligned + ":4:1: I200/010"));
    EXPECT_EQ(testing::run_northmark({"specs", "--specs", misaligned}).status, 2);
}

TEST(SpecsCommand, SaysWhatItCannotDo) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"specs", "3"}, "CAT003 has no definition"},
        {{"specs", "10", "1.0"}, "CAT010 has no edition 1.0; it has 0.24, 0.31, 1.1"},
        {{"specs", "48", "--expansion", "1.0"}, "CAT048 has no expansion 1.0; it has 1.11"},
        {{"specs", "I010/202/VZ"}, "has no field '202/VZ'"},
        {{"specs", "chekc"}, "did you mean 'check'?"},
        {{"specs", "show"}, "name a category"},
        {{"specs", "diff", "21", "2.4"}, "name two editions"},
        {{"specs", "diff", "21=2.4", "48=1.31"}, "'48=1.31' is no edition of CAT021"},
        {{"specs", "check", "absent.def"}, "absent.def is no file"},
    };
    for (const auto& [arguments, message] : cases) {
        const testing::Outcome outcome = testing::run_northmark(arguments);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_EQ(outcome.out, "");
        EXPECT_THAT(outcome.err, HasSubstr(message));
    }
}

}  // namespace
}  // namespace northmark
