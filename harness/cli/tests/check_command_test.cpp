#include <csignal>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "harness/cli/tests/check_support.hpp"
#include "harness/cli/tests/live_support.hpp"
#include "harness/support/output_file.hpp"

namespace northmark::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

/// A CAT010 target report of 18 octets with a track number and an acceleration. An `ay` over 124
/// is past the limit, and a `track` over 4095 sets spare bits.
std::string surface_report(unsigned tick, unsigned ay = 0, unsigned sic = 7, unsigned track = 1) {
    return fmt::format("0a0012f121011000{:02x}01e0{:06x}{:04x}00{:02x}", sic, 128 + tick, track,
                       ay);
}

constexpr unsigned too_fast = 127;
constexpr unsigned track_with_spare_bit = 0x8001;

/// Clean under CAT021 0.23, and broken under every later edition.
const std::string old_adsb_block =
    "15002bffa1dab9e00028a8bf93f9500d2091144007ee17300007080578000008b75d880815f2c36e600000";

class CheckCommand : public ::testing::Test {
protected:
    std::string capture(const std::string& name, const std::vector<std::string>& datagrams) {
        return write_datagrams(folder_.path(name), datagrams);
    }
    std::string profile(std::string_view text) { return folder_.write("site.yaml", text); }

    /// `count` reports from 0/7, of which every `period`-th is too fast.
    static std::vector<std::string> reports(unsigned count, unsigned period) {
        std::vector<std::string> datagrams;
        for (unsigned tick = 1; tick <= count; ++tick) {
            datagrams.push_back(
                surface_report(tick / 8, tick % period == 0 ? too_fast : 0, 7, tick % 8));
        }
        return datagrams;
    }

    Checked merged_shards(const std::vector<std::string>& arguments, unsigned count) {
        std::vector<std::string> files;
        for (unsigned index = 1; index <= count; ++index) {
            std::vector<std::string> of_shard = arguments;
            of_shard.insert(of_shard.end(), {"--shard", fmt::format("{}/{}", index, count)});
            files.push_back(folder_.write(fmt::format("{}.json", index), checked(of_shard).json));
        }
        return run_for_report("report", files);
    }

    void expect_shards_to_add_up(const std::vector<std::string>& arguments, unsigned count) {
        const Checked whole = checked(arguments);
        const Checked merged = merged_shards(arguments, count);
        EXPECT_EQ(merged.status, whole.status);
        EXPECT_EQ(merged.result().packets, whole.result().packets);
        EXPECT_THAT(merged.result().sources,
                    ::testing::UnorderedElementsAreArray(whole.result().sources));
        EXPECT_THAT(merged.result().groups,
                    ::testing::UnorderedElementsAreArray(whole.result().groups));
        EXPECT_THAT(merged.result().coverage,
                    ::testing::UnorderedElementsAreArray(whole.result().coverage));
    }

    TemporaryFolder folder_;
    std::string faulty_ = capture("faulty.pcap", reports(100, 25));
};

TEST_F(CheckCommand, ShowsTheOctetAtFault) {
    const Outcome outcome = run_northmark({"check", "--hex", surface_report(0, too_fast)});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_EQ(outcome.err, "");
    EXPECT_THAT(outcome.out, HasSubstr("error field.range: a value is outside its limits"));
    EXPECT_THAT(outcome.out, HasSubstr("--hex, packet 1, offset 17, CAT010 0/7"));
    EXPECT_THAT(outcome.out, HasSubstr("expected  -31 to 31 m/s²\n  found     31.75 m/s²\n"));
    EXPECT_THAT(outcome.out, ::testing::EndsWith("FAIL: 1 error\n"));
}

TEST_F(CheckCommand, WarningsFailOnlyWhenStrict) {
    const std::string spare = surface_report(0, 0, 7, track_with_spare_bit);
    EXPECT_EQ(checked({"--hex", surface_report(0), "--strict"}).status, 0);
    EXPECT_EQ(checked({"--hex", spare}).status, 0);
    EXPECT_EQ(checked({"--hex", spare, "--strict"}).status, 1);
}

TEST_F(CheckCommand, NoRecordOrHalfAnInputIsNoPass) {
    const std::string clean = capture("clean.pcap", {surface_report(0)});
    EXPECT_EQ(checked({clean, "--cat", "48"}).status, 2);
    EXPECT_EQ(checked({"--hex", "03000400"}).status, 2);
    const Checked half = checked({clean, folder_.write("letter.txt", "Dear colleague,\nhello.\n")});
    EXPECT_EQ(half.status, 2);
    EXPECT_EQ(half.result().records, 1U);
    EXPECT_THAT(half.report.errors, ElementsAre(HasSubstr("letter.txt")));
}

TEST_F(CheckCommand, AnInterruptedCheckIsNoPass) {
    const std::string pipe = folder_.path("pipe");
    ASSERT_EQ(::mkfifo(pipe.c_str(), 0600), 0);
    FileDescriptor writer(::open(pipe.c_str(), O_RDWR | O_CLOEXEC));
    RunningProgram check({northmark_program(), "check", pipe});
    write_fully(writer.get(), read_bytes(capture("clean.pcap", reports(100, 1000))), pipe);
    ASSERT_TRUE(eventually([&] {
        int unread = 0;
        return ::ioctl(writer.get(), FIONREAD, &unread) == 0 && unread == 0;
    }));
    check.signal(SIGINT);
    // The end of the input wakes a read that began just after the signal.
    writer.close();
    const Outcome outcome = check.wait();
    EXPECT_GE(outcome.status, 2);
    EXPECT_THAT(outcome.out, Not(HasSubstr("PASS")));
}

TEST_F(CheckCommand, CountsAllAndListsAFewWhateverTheThreads) {
    const std::string path = capture("all-faulty.pcap", reports(9000, 1));
    const Checked one = checked({path, "--max-findings", "3", "--threads", "1"});
    EXPECT_EQ(one.counts("field.range").counting, 9000U);
    ASSERT_EQ(one.result().findings.size(), 3U);
    EXPECT_EQ(one.result().findings[2].packet, 3U);
    EXPECT_EQ(one.json, checked({path, "--max-findings", "3", "--threads", "4"}).json);
}

TEST_F(CheckCommand, SelectingKeepsOffsetsAndNeverHidesDamage) {
    const std::string both = surface_report(0, too_fast, 8) + surface_report(0, too_fast, 7);
    const Checked selected = checked({"--hex", both, "--source", "0/7"});
    EXPECT_EQ(selected.result().records, 1U);
    ASSERT_EQ(selected.result().findings.size(), 1U);
    EXPECT_EQ(selected.result().findings[0].offset, 18U + 17U);

    const std::string truncated = "0a0007f0000701";
    const std::string valid = surface_report(0);
    EXPECT_EQ(checked({"--hex", valid + truncated, "--where", "I010/161/TRK == 1"}).status, 1);
    EXPECT_EQ(checked({"--hex", surface_report(0, 0, 8) + truncated, "--source", "0/8"}).status, 0);
    EXPECT_EQ(checked({"--hex", valid + "30ffff", "--cat", "10"}).counts("block.length").total(),
              1U);
}

TEST_F(CheckCommand, BlamesACutOnTheCapture) {
    const std::string whole = read_text(faulty_);
    const Checked cut = checked({"-"}, whole.substr(0, whole.size() - 5));
    EXPECT_EQ(cut.result().records, 99U);
    EXPECT_EQ(cut.counts("capture.truncated").counting, 1U);
    EXPECT_EQ(cut.counts("block.").total(), 0U);
}

TEST_F(CheckCommand, DetectsAnEditionButNeverOverridesAPin) {
    const Checked detected = checked({"--hex", old_adsb_block});
    EXPECT_EQ(detected.status, 0);
    EXPECT_EQ(detected.result().sources.at(0).pin_flag, "--edition 21=0.23");

    const Checked pinned = checked({"--hex", old_adsb_block, "--edition", "21=2.4"});
    EXPECT_EQ(pinned.status, 1);
    EXPECT_EQ(pinned.result().sources.at(0).basis, EditionBasis::pinned);
    EXPECT_THAT(pinned.result().findings.at(0).message, HasSubstr("edition 0.23 fits"));
    EXPECT_THAT(pinned.result().notes, Contains(HasSubstr("--edition 21=0.23")));
}

TEST_F(CheckCommand, StartsOverWhenTheEditionShowsLate) {
    std::vector<std::string> datagrams(600, "15000680b9e0");
    datagrams.insert(datagrams.end(), 20, old_adsb_block);
    const std::vector<std::string> arguments{capture("late.pcap", datagrams), "--no-stream-rules"};
    const Checked late = checked(arguments);
    EXPECT_EQ(late.result().sources.at(0).edition, (Version{0, 23}));
    EXPECT_EQ(late.result().records, 620U);
    EXPECT_EQ(late.counts("item.").total(), 0U);
    expect_shards_to_add_up(arguments, 2);
}

TEST_F(CheckCommand, MeasuresCoverage) {
    const Checked result = checked({"--hex", surface_report(0), "--min-coverage", "20"});
    std::vector<std::string> seen;
    for (const CoveragePoint& point : result.result().coverage.at(0).points) {
        if (point.seen) {
            seen.push_back(point.name);
        }
    }
    EXPECT_THAT(seen, ElementsAre("1", "I010/000", "I010/010", "I010/020", "I010/140", "I010/161",
                                  "I010/210"));
    EXPECT_EQ(result.status, 1);
    EXPECT_EQ(checked({"--hex", surface_report(0), "--min-coverage", "15"}).status, 0);

    const std::string full = folder_.path("full.pcap");
    ASSERT_EQ(run_northmark({"generate", "--kind", "coverage", "-o", full}).status, 0);
    EXPECT_EQ(checked({full, "--min-coverage", "100"}).status, 0);
}

TEST_F(CheckCommand, ThresholdsComeFromTheProfileAndThenTheFlag) {
    const std::string path = capture("back.pcap", {surface_report(384), surface_report(0)});
    const std::string lax = profile("thresholds: {time-order: 4s}");
    const auto steps_back = [](const std::vector<std::string>& arguments) {
        return checked(arguments).counts("stream.time-order").total();
    };
    EXPECT_EQ(steps_back({path}), 1U);
    EXPECT_EQ(steps_back({path, "--profile", lax}), 0U);
    EXPECT_EQ(steps_back({path, "--profile", lax, "--threshold", "time-order=1s"}), 1U);
    EXPECT_EQ(steps_back({path, "--no-stream-rules"}), 0U);
}

TEST_F(CheckCommand, AProfileDecidesWhatCounts) {
    const std::vector<std::tuple<std::string, int, std::string, FindingCounts>> cases{
        {"format: 1", 1, "field.range", {.counting = 4}},
        {"severities: {field.range: warning}", 0, "field.range", {.counting = 4}},
        {"severities: {field.*: off}", 0, "field.range", {}},
        {"waivers: [{rule: field.range, path: I010/210, reason: x}]", 0, "field", {.waived = 4}},
        {"waivers: [{rule: field.range, source: 0/8, reason: x}]", 1, "field", {.counting = 4}},
        {"waivers: [{rule: field.*, where: I010/161/TRK == 1, reason: x}]", 1, "field", {3, 1}},
        {"tolerances: [{rule: field.range, max_count: 4}]", 0, "field", {.tolerated = 4}},
        {"tolerances: [{rule: field.range, max_count: 3}]", 1, "field", {.counting = 4}},
        {"tolerances: [{rule: field.range, max_rate: 4%}]", 0, "field", {.tolerated = 4}},
        {"tolerances: [{rule: field.range, max_rate: 3.9%}]", 1, "field", {.counting = 4}},
        {"{categories: 10, sources: 0/7}", 1, "profile.", {}},
        {"categories: 11", 1, "profile.category", {.counting = 100}},
        {"sources: 0/8", 1, "profile.source", {.counting = 100}},
        {"rules: [{where: I010/210/AY > 0, require: I010/042}]", 1, "profile.", {.counting = 4}},
    };
    for (const auto& [text, status, rule, counts] : cases) {
        const Checked result = checked({faulty_, "--profile", profile(text)});
        EXPECT_EQ(result.status, status) << text;
        EXPECT_EQ(result.counts(rule), counts) << text;
    }
}

TEST_F(CheckCommand, PointsOutThePartsOfAProfileThatDidNothing) {
    const Outcome outcome =
        run_northmark({"check", faulty_, "--profile",
                       profile("editions: {10@0/9: 1.1}\n"
                               "rules: [{source: 0/77, forbid: I010/SP}, {forbid: I010/RE}]\n"
                               "waivers: [{rule: field.code, reason: x}]\n")});
    EXPECT_THAT(outcome.out, HasSubstr("the source of the pin 10@0/9=1.1"));
    EXPECT_THAT(outcome.out, HasSubstr("The rule on I010/SP"));
    EXPECT_THAT(outcome.out, Not(HasSubstr("The rule on I010/RE")));
    EXPECT_THAT(outcome.out, HasSubstr("Unused waiver: field.code (site.yaml:3)"));
}

TEST_F(CheckCommand, ABaselineFailsOnlyWhatIsNew) {
    const std::string baseline = folder_.write("baseline.json", checked({faulty_}).json);
    EXPECT_EQ(checked({faulty_, "--baseline", baseline}).status, 0);

    const std::string worse = capture("worse.pcap", reports(100, 20));
    EXPECT_EQ(checked({worse, "--baseline", baseline}).counts("field.range"),
              (FindingCounts{.counting = 1, .known = 4}));
    EXPECT_EQ(merged_shards({worse, "--baseline", baseline}, 3).status, 1);
    EXPECT_EQ(checked({worse, "--baseline", baseline, "--baseline-by", "kind"}).status, 0);

    const std::string other_source = surface_report(0, too_fast, 8);
    EXPECT_EQ(
        checked({"--hex", other_source, "--baseline", baseline, "--baseline-by", "kind"}).status,
        1);
}

TEST_F(CheckCommand, WhatShardsFindBeyondTheBaselineGoesToTheTolerance) {
    const std::string baseline = folder_.write("baseline.json", checked({faulty_}).json);
    const std::string six_more = capture("worse.pcap", reports(100, 10));
    for (const auto& [tolerated, status] : {std::pair{"6", 0}, std::pair{"5", 1}}) {
        const std::vector<std::string> arguments{
            six_more, "--baseline", baseline, "--profile",
            profile("tolerances: [{rule: field.range, max_count: " + std::string(tolerated) +
                    "}]")};
        EXPECT_EQ(checked(arguments).status, status);
        EXPECT_EQ(merged_shards(arguments, 3).status, status);
    }
}

TEST_F(CheckCommand, SavesTheOffendingPackets) {
    const std::string evidence = folder_.path("evidence.pcap");
    EXPECT_EQ(checked({faulty_, "--evidence", evidence, "--max-findings", "1"}).status, 1);
    const std::vector<std::string> all = reports(100, 25);
    EXPECT_THAT(datagrams_in(evidence), ElementsAre(all[24], all[49], all[74], all[99]));
}

TEST_F(CheckCommand, ShardsAddUpToTheWhole) {
    std::filesystem::create_directory(folder_.path("archive"));
    std::vector<std::string> datagrams = reports(100, 25);
    datagrams.insert(datagrams.begin() + 50, surface_report(384));
    const std::string one = capture("archive/a.pcap", datagrams);
    capture("archive/b.pcap", {old_adsb_block, surface_report(0, 0, 8, track_with_spare_bit)});
    folder_.write("archive/notes.txt", "Recorded on the apron.\n");
    ASSERT_GT(checked({one}).counts("stream.").total(), 0U);

    expect_shards_to_add_up({folder_.path("archive")}, 3);
    expect_shards_to_add_up({folder_.path("archive")}, 4);
    expect_shards_to_add_up({one}, 2);
    // All four faults fall to one of the five shards, which is then over the rate by itself.
    expect_shards_to_add_up(
        {faulty_, "--profile", profile("tolerances: [{rule: field.range, max_rate: 4%}]")}, 5);
}

TEST_F(CheckCommand, ChecksALiveFeed) {
    RunningProgram check(
        {northmark_program(), "check", "udp://127.0.0.1:0", "--count", "25", "--duration", "60s"});
    const std::string address = announced_by(check, "listening on ");
    run_northmark({"replay", capture("sent.pcap", reports(25, 25)), "--to", address});
    const Outcome outcome = check.wait();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, HasSubstr("Checked 25 records"));
}

TEST_F(CheckCommand, FailsALiveFeedOfWhichTheKernelDroppedSome) {
    const std::string sent = write_datagrams(folder_.path("sent.pcap"), {status_block});
    RunningProgram check({northmark_program(), "check", "udp://127.0.0.1:0?buffer=16384"});
    const std::string address = announced_by(check, "listening on ");
    check.signal(SIGSTOP);
    run_northmark({"replay", sent, "--to", address, "--speed", "max", "--loop", "500"});
    check.signal(SIGCONT);
    check.signal(SIGINT);
    const Outcome outcome = check.wait();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, HasSubstr("error capture.dropped"));
}

TEST_F(CheckCommand, RefusesFaultyOptionsBeforeItStarts) {
    const std::string before = read_text(faulty_);
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"--evidence", faulty_}, "faulty.pcap"},
        {{"--evidence", "-"}, "stdout is for the report"},
        {{"--evidence", folder_.path("e.pcap"), "--report", "json=" + folder_.path("e.pcap")},
         "both name"},
        {{"--threshold", "gap"}, "NAME=VALUE"},
        {{"--threshold", "gapp=1s"}, "did you mean"},
        {{"--min-coverage", "101"}, "0 to 100"},
        {{"--baseline", faulty_}, "as the baseline"},
        {{"--baseline-by", "kind"}, "needs --baseline"},
        {{"--profile", profile("waiver: []")}, "site.yaml:1:1: unknown key"},
    };
    for (auto [arguments, cause] : cases) {
        arguments.insert(arguments.begin(), {"check", faulty_});
        const Outcome outcome = run_northmark(arguments);
        EXPECT_EQ(outcome.status, 2) << cause;
        EXPECT_EQ(outcome.out, "") << cause;
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }
    EXPECT_EQ(read_text(faulty_), before);
}

}  // namespace
}  // namespace northmark::testing
