#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

class BenchCommand : public ::testing::Test {
protected:
    Outcome bench(std::vector<std::string> options) {
        options.insert(options.begin(), {"bench", input_, "--runs", "1"});
        return run_northmark(options);
    }

    /// A rate that no machine is as slow or as fast as makes the verdict certain.
    std::string baseline(const std::string& rate, int octets = 20) {
        return folder_.write("baseline.json",
                             R"({"format":1,"kind":"bench","records":2,"octets":)" +
                                 std::to_string(octets) +
                                 R"(,"stages":{"split":{"records_per_second":)" + rate + "}}}");
    }

    TemporaryFolder folder_;
    std::string input_ =
        folder_.write("two records.ast", octets("0a000ad0000702001000 0a000ad0000702001080"));
};

TEST_F(BenchCommand, TimesEveryStageAndWritesAReportThatServesAsABaseline) {
    const std::string report = folder_.path("report.json");
    const Outcome outcome = bench({"--report", "json=" + report});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.out, ::testing::StartsWith("2 records in 20 octets of ASTERIX\n"));
    for (const std::string stage :
         {"split", "decode", "check", "encode", "build", "json", "columns"}) {
        EXPECT_THAT(outcome.out, ::testing::ContainsRegex(stage + " +2 +[0-9,]+ +[0-9.]+ +0.0%"));
    }
    const Outcome again = bench({"--stage", "json", "--baseline", report, "--tolerance", "99.999"});
    EXPECT_EQ(again.status, 0) << again.err;
}

TEST_F(BenchCommand, TakesABaselineOfTheFirstRelease) {
    std::string others;
    for (const std::string stage : {"decode", "check", "encode", "build", "json"}) {
        others += "},\"" + stage + R"(":{"records_per_second":0.001)";
    }
    const Outcome outcome = bench({"--baseline", baseline("0.001" + others)});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(bench({"--stage", "columns", "--baseline", baseline("0.001" + others)}).status, 2);
}

TEST_F(BenchCommand, FailsOnlyWhenSlowerThanTheBaseline) {
    EXPECT_EQ(bench({"--stage", "split", "--baseline", baseline("0.001")}).status, 0);
    const Outcome slower = bench({"--stage", "split", "--baseline", baseline("1e15")});
    EXPECT_EQ(slower.status, 1);
    EXPECT_THAT(slower.out, ::testing::HasSubstr("too slow"));
    const Outcome other = bench({"--stage", "split", "--baseline", baseline("0.001", 21)});
    EXPECT_EQ(other.status, 2);
    EXPECT_THAT(other.err, ::testing::HasSubstr("was taken on other data"));
}

TEST_F(BenchCommand, GivesARatioForADecoderThatWorksAndNoFigureForOneThatFails) {
    const Outcome works = bench({"--stage", "split", "--against", "cat {}"});
    EXPECT_EQ(works.status, 0) << works.out;
    EXPECT_THAT(works.out, ::testing::ContainsRegex(
                               "cat \\{\\} takes\n +[0-9.]+ times as long as northmark check"));

    const Outcome fails = bench(
        {"--stage", "split", "--against", "cat {}.missing", "--against", "no-such-decoder {}"});
    EXPECT_EQ(fails.status, 2);
    EXPECT_THAT(fails.out,
                ::testing::HasSubstr("No figure for cat {}.missing: exited with status 1"));
    EXPECT_THAT(fails.out, ::testing::HasSubstr("No figure for no-such-decoder {}"));
    EXPECT_THAT(fails.out, ::testing::Not(::testing::HasSubstr("times as long")));
}

TEST_F(BenchCommand, SaysWhatADecoderPrinted) {
    const Outcome errors = bench({"--stage", "split", "--against", "sh -c 'echo no good >&2' {}"});
    EXPECT_THAT(errors.out, ::testing::HasSubstr("printed nothing"));
    EXPECT_THAT(errors.out, ::testing::HasSubstr("ends with\n  no good"));

    const Outcome works = bench({"--stage", "split", "--against", "cat {}", "--report", "json=-"});
    EXPECT_THAT(works.out, ::testing::HasSubstr("\"output_octets\": 20"));
    EXPECT_THAT(works.out, ::testing::HasSubstr("\"start_up_seconds\""));
}

TEST_F(BenchCommand, TimesADecoderOnlyIfItsValuesAreRight) {
    const auto decoder = [&](const std::string& second_time) {
        return "sh -c 'cat " +
               folder_.write("printed", R"({"I140":{"t":32}} {"I140":{"t":)" + second_time + "}}") +
               "' {}";
    };
    const std::string mapping = folder_.path("mapping.yaml");
    const Outcome right = bench({"--stage", "split", "--against", decoder("33"), "--adapter",
                                 "auto", "--save-mapping", mapping});
    EXPECT_EQ(right.status, 0) << right.out << right.err;
    EXPECT_THAT(right.out, ::testing::AllOf(::testing::HasSubstr("prints the right values"),
                                            ::testing::HasSubstr("times as long")));

    const Outcome wrong = bench({"--stage", "split", "--against", decoder("35"), "--adapter",
                                 "auto", "--mapping", mapping});
    EXPECT_EQ(wrong.status, 1) << wrong.err;
    EXPECT_THAT(wrong.out, ::testing::HasSubstr("I010/140 (1.1): sent 33, printed 35"));
    EXPECT_THAT(wrong.out, ::testing::Not(::testing::HasSubstr("times as long")));
}

TEST_F(BenchCommand, RefusesWhatCannotGiveAFigure) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"--stage", "parse"}, "there is no stage 'parse'"},
        {{"--against", "cat"}, "needs {}"},
        {{"--tolerance", "5"}, "needs --baseline"},
        {{"--report", "html=x"}, "takes json=FILE"},
        {{"--report", "json=" + input_}, "input"}};
    for (const auto& [options, message] : cases) {
        const Outcome outcome = bench(options);
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_THAT(outcome.err, ::testing::HasSubstr(message));
    }
    const Outcome broken = run_northmark({"bench", "--hex", "0a0006d00007"});
    EXPECT_EQ(broken.status, 2);
    EXPECT_THAT(broken.err, ::testing::HasSubstr("no record to time"));
}

}  // namespace
}  // namespace northmark::testing
