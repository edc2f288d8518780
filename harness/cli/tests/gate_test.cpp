#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/cli/tests/check_support.hpp"
#include "harness/cli/tests/live_support.hpp"

namespace northmark::testing {

namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const std::string unknown_block = "030004ff";

/// A CAT010 target report whose acceleration is past its limit.
std::string too_fast_report(unsigned track, unsigned tick) {
    return fmt::format("0a0012f1210110000701e0{:06x}{:04x}007f", 128 + tick, track);
}

TEST(Gate, MostlyUnknownBlocksAreNoPass) {
    const Outcome most =
        run_northmark({"check", "--hex", status_block + unknown_block + unknown_block});
    EXPECT_EQ(most.status, 2);
    EXPECT_THAT(most.out, ::testing::AllOf(HasSubstr("--cat"), HasSubstr("--specs"),
                                           HasSubstr("not checked: 2 of 3 blocks")));
    const Outcome half = run_northmark({"check", "--hex", status_block + unknown_block});
    EXPECT_EQ(half.status, 0);
    EXPECT_THAT(half.out,
                ::testing::EndsWith(" not checked: 1 of 2 blocks without a definition\n"));
    EXPECT_EQ(
        checked({"--hex", status_block + unknown_block + unknown_block, "--cat", "10"}).status, 0);
}

TEST(Gate, AReportOfTheFirstReleaseThatPassedSuchBlocksStillOpens) {
    std::string json = checked({"--hex", status_block + unknown_block + unknown_block}).json;
    json.replace(json.find(R"("error")"), 7, R"("pass")");
    EXPECT_THROW(static_cast<void>(report_from_json(json)), ReportError);
    json.replace(json.find(R"("requirements")"), 14, R"("left_out")");
    EXPECT_EQ(report_from_json(json).check->records, 1U);
}

TEST(Gate, WaivedFindingsAreNoCreditInABaseline) {
    const TemporaryFolder folder;
    const std::string profile = folder.write(
        "p.yaml", "waivers: [{rule: field.range, where: I010/161/TRK == 1, reason: known}]");
    const std::string baseline = folder.write(
        "base.json", checked({"--hex", too_fast_report(1, 0), "--profile", profile}).json);
    EXPECT_EQ(
        checked({"--hex", too_fast_report(1, 0), "--profile", profile, "--baseline", baseline})
            .status,
        0);
    for (const char* match : {"count", "kind"}) {
        EXPECT_EQ(checked({"--hex", too_fast_report(2, 0), "--profile", profile, "--baseline",
                           baseline, "--baseline-by", match})
                      .status,
                  1);
    }
}

TEST(Gate, ShardsMustHaveBeenGivenTheSame) {
    const TemporaryFolder folder;
    const std::string one = write_datagrams(folder.path("a.pcap"), {status_block, status_block});
    const std::string copy = write_datagrams(folder.path("b.pcap"), {status_block, status_block});
    const std::string other =
        write_datagrams(folder.path("c.pcap"), {status_block, status_block, status_block});
    const std::string first = folder.write("1.json", checked({one, "--shard", "1/2"}).json);
    const auto merged_with = [&](std::vector<std::string> arguments) {
        arguments.insert(arguments.end(), {"--shard", "2/2"});
        return run_northmark({"report", first, folder.write("2.json", checked(arguments).json)});
    };
    EXPECT_EQ(merged_with({copy, "--threads", "1"}).status, 0);
    EXPECT_THAT(merged_with({other}).out,
                HasSubstr("ERROR: shards 1/2 and 2/2 of check were given different files"));
    EXPECT_THAT(merged_with({one, "--no-stream-rules"}).out,
                HasSubstr("different options: '' and '--no-stream-rules'"));
}

TEST(Gate, AJobThatCannotStartLeavesNoEarlierPass) {
    const TemporaryFolder folder;
    for (const std::string format : {"json", "junit", "html", "markdown", "text"}) {
        const std::string request = format + '=' + folder.path(format);
        ASSERT_EQ(run_northmark({"check", "--hex", status_block, "--report", request}).status, 0);
        EXPECT_EQ(
            run_northmark({"check", "--hex", status_block, "--report", request, "--stric"}).status,
            2);
        EXPECT_THAT(read_text(folder.path(format)), HasSubstr("unrecognised option")) << format;
    }
    const std::string notes = folder.write("notes.txt", "mine");
    EXPECT_EQ(run_northmark({"check", "absent.pcap", "--report", "json=" + notes}).status, 2);
    EXPECT_EQ(read_text(notes), "mine");
}

TEST(Gate, ALargeProfileFindsWhatASmallOneDoes) {
    const TemporaryFolder folder;
    std::string rules = "severities: {field.range: off}\nrules:\n";
    for (int number = 0; number < 1000; ++number) {
        rules += fmt::format(
            "  - {{where: I010/161/TRK == {0}, require: I010/220}}\n  - {{limits: {{I010/161/TRK: "
            "{{max: {1}}}}}}}\n  - {{source: 0/{2}, forbid: I010/210}}\n",
            number, number + 7, number % 250);
    }
    const Checked check =
        checked({"--hex", too_fast_report(3, 0) + too_fast_report(9, 1) + too_fast_report(2000, 2),
                 "--profile", folder.write("p.yaml", rules)});
    EXPECT_EQ(check.counts("profile.missing").counting, 2U);
    EXPECT_EQ(check.counts("profile.range").counting, 2U + 1000U);
    EXPECT_EQ(check.counts("profile.forbidden").counting, 3U * 4U);
}

TEST(DetectedEdition, ValuesDecideWhereTheLayoutsDiffer) {
    const Outcome old =
        run_northmark({"decode", "--hex",
                       "150024fb811380000540301c293e006e4cc9ffe606d6abcdef00080818dc31ca08200015"});
    EXPECT_THAT(old.out, ::testing::AllOf(HasSubstr("CAT021 0.26"), HasSubstr("38.777")));
    EXPECT_EQ(old.err, "");
    const std::string thin = "150012c11121010140000100abcdef000106";
    EXPECT_THAT(run_northmark({"decode", "--hex", thin}).out, HasSubstr("CAT021 2.1"));
    for (const char* command : {"decode", "inspect", "check"}) {
        const Outcome outcome = run_northmark({command, "--hex", thin});
        EXPECT_THAT(outcome.out + outcome.err, HasSubstr("--edition 21=2.1 or --edition 21=2.7"))
            << command;
    }
    EXPECT_EQ(run_northmark({"decode", "--hex", thin, "--edition", "21=2.1"}).err, "");
}

TEST(DetectedEdition, ARecordCutShortIsNotTakenForAnOlderEdition) {
    // I010/202 has an octet less in edition 0.24.
    EXPECT_EQ(
        checked({"--hex", "0a000ff140000701e0000080000400"}).counts("item.truncated").counting, 1U);
}

TEST(DetectedEdition, ImpossibleValuesAreNeverPrintedInSilence) {
    const Outcome one_value = run_northmark({"decode", "--hex", too_fast_report(1, 0)});
    EXPECT_EQ(one_value.status, 0);
    EXPECT_THAT(one_value.err, HasSubstr("impossible values in 1 record under CAT010 1.1"));
    const Outcome decoded =
        run_northmark({"decode", "--hex", "0a0013f8000701e0ffffff7f0000007f000000"});
    EXPECT_EQ(decoded.status, 1);
    EXPECT_THAT(decoded.err, HasSubstr("no edition fits"));
    EXPECT_THAT(run_northmark({"check", "--hex", "0a0013f8000701e0ffffff7f0000007f000000"}).out,
                Not(HasSubstr("--edition")));
}

TEST(AddedEditions, AgreeWithOtherDecoders) {
    // The pairs of values and octets, but for the last, are from their real samples.
    const auto line_of = [](const std::string& json) {
        const TemporaryFolder folder;
        const Outcome encoded = run_northmark(
            {"encode", folder.write("in.jsonl", json + '\n'), "-o", folder.path("out.hex")});
        EXPECT_EQ(encoded.status, 0) << encoded.err;
        return read_text(folder.path("out.hex"));
    };
    EXPECT_EQ(
        line_of(
            R"({"cat":30,"items":{"010":{"SAC":0,"SIC":1},"070":54780.0234375,"100":{"X":-26.734375,"Y":58.984375}}})"),
        "1e000e858000016afe03f9510ebf\n");
    EXPECT_EQ(
        line_of(
            R"({"cat":252,"items":{"010":{"SAC":0,"SIC":7},"035":{"FAMILY":3,"NATURE":2},"330":[{"NATURE":8,"CODE":11}]}})"),
        "fc000a9400073201400b\n");
    EXPECT_EQ(line_of(R"({"cat":10,"edition":"0.24","items":{"202":{"VX":-8,"VY":1}}})"),
              "0a00080140ff8001\n");
    EXPECT_EQ(line_of(R"({"cat":62,"edition":"0.17","items":{"070":46065.7578125,"136":320}})"),
              "3e000a212059f8e10500\n");
    EXPECT_EQ(line_of(R"({"cat":20,"items":{"RE":{"GVV":{"RE":0,"GS":0.125,"TA":90}}}})"),
              "14000d01010104064008004000\n");
}

}  // namespace

}  // namespace northmark::testing
