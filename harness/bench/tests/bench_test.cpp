#include <gmock/gmock.h>

#include "harness/bench/baseline.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/support/error.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"

namespace northmark::bench {
namespace {

using namespace std::chrono_literals;
using northmark::testing::octets;
using northmark::testing::PacketList;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::string frozen_report() {
    return northmark::testing::read_text(
        northmark::testing::source_path("harness/bench/tests/format-1.json"));
}

TEST(Workload, LeavesOutWhatCannotBeWalkedAndHoldsNoMoreThanItsLimit) {
    const Catalog catalog;
    Editions editions(catalog);
    const Buffer valid = octets("0a000a d0 0007 02 001000");
    PacketList packets({valid, octets("0a0006 d0 0007"), octets("030004 80"), valid, valid});
    const Workload workload(packets, editions, 2 * valid.size());
    EXPECT_EQ(workload.held(), (Amount{2, 20}));
    EXPECT_EQ(workload.whole(), (Amount{3, 30}));
    EXPECT_EQ(workload.blocks_left_out(), 2);
}

TEST(Stages, VerifyOnAllThatADefinitionCanSayAndOnFaultyData) {
    const Catalog catalog;
    const std::vector categories{Category{1}, Category{10}, Category{48}, Category{62}};
    for (const TrafficKind kind : {TrafficKind::coverage, TrafficKind::malformed}) {
        const auto traffic = generate_traffic(
            catalog, {.kind = kind,
                      .categories = categories,
                      .rules = kind == TrafficKind::malformed
                                   ? std::vector<std::string>{"field.*", "item.*", "fspec.*"}
                                   : std::vector<std::string>{}});
        Editions editions(catalog, traffic->editions);
        const Workload workload(*traffic, editions);
        for (const Stage stage : all_stages) {
            const StageWork work = prepare_stage(stage, workload, editions);
            EXPECT_GT(work.amount.records, 0) << to_string(stage);
            EXPECT_EQ(work.amount.records == workload.held().records, stage != Stage::build)
                << to_string(stage);
        }
    }
}

TEST(Stages, RefuseAPassThatGivesAnotherResult) {
    const Catalog catalog;
    Editions editions(catalog);
    PacketList first({octets("0a000a d0 0007 02 001000")});
    PacketList second({octets("0a000a d0 0007 09 001000"), octets("0a000a d0 0007 02 001000")});
    const Workload verified(first, editions);
    const Workload other(second, editions);
    for (const Stage stage : {Stage::split, Stage::decode, Stage::check, Stage::json}) {
        Workload workload = verified;
        const StageWork work = prepare_stage(stage, workload, editions);
        workload = other;
        EXPECT_THAT(work.pass, ThrowsMessage<Error>(HasSubstr("wrong result"))) << to_string(stage);
    }
}

TEST(Timing, GivesTheTimeOfOnePassWithItsSpread) {
    Duration now{};
    // Passes take 1 ms in the first run, 4 ms in the second and 2 ms in the third.
    const auto pass = [&] { now += now < 8ms ? 1ms : now < 16ms ? 4ms : 2ms; };
    const Timing timing = time_passes(pass, {.runs = 3, .shortest_run = 8ms}, [&] { return now; });
    EXPECT_DOUBLE_EQ(timing.median.count(), 0.002);
    EXPECT_DOUBLE_EQ(timing.fastest.count(), 0.001);
    EXPECT_DOUBLE_EQ(timing.slowest.count(), 0.004);
    EXPECT_DOUBLE_EQ(timing.spread(), 150);
}

TEST(CommandWords, HonourQuotesAndPutTheInputInAsOneWord) {
    EXPECT_THAT(
        command_words(R"(  tool -r {} 'a "b' "c d"e f\ g '' in={})", "my {} file"),
        ElementsAre("tool", "-r", "my {} file", "a \"b", "c de", "f g", "", "in=my {} file"));
    EXPECT_THAT([] { return command_words("tool -r file", "x"); },
                ThrowsMessage<Error>(HasSubstr("needs {}")));
    EXPECT_THAT([] { return command_words("tool '{}", "x"); },
                ThrowsMessage<Error>(HasSubstr("open quote")));
}

BenchResult sample_result() {
    return {.held = {2, 22},
            .whole = {2, 22},
            .stages = {{Stage::split, {2, 22}, {500ms, 250ms, 1s}}},
            .programs = {{.name = "decoder {}", .failure = "exited with status 3"}}};
}

TEST(BenchReport, IsWrittenAndReadInFormatOne) {
    EXPECT_EQ(to_json(sample_result()), frozen_report());
    const BenchBaseline baseline(frozen_report(), "old.json");
    EXPECT_EQ(baseline.rate_of(Stage::split), 4);
    EXPECT_NO_THROW(baseline.require_same_data({2, 22}));
    EXPECT_THAT([&] { baseline.require_same_data({2, 23}); },
                ThrowsMessage<Error>(HasSubstr("old.json was taken on other data")));
    EXPECT_THAT([&] { return baseline.rate_of(Stage::json); },
                ThrowsMessage<Error>(HasSubstr("no figure for the stage json")));
}

TEST(BenchReport, RefusesWhatIsNoneAsABaseline) {
    for (const char* text : {"", "[]", R"({"format":1})", R"({"kind":"bench","format":2})",
                             R"({"kind":"bench","format":1,"records":"x"})"}) {
        EXPECT_THAT([&] { return BenchBaseline(text, "old.json"); },
                    ThrowsMessage<Error>(HasSubstr("old.json: ")))
            << text;
    }
}

TEST(BenchReport, TellsARegressionOnlyPastTheTolerance) {
    BenchResult result = sample_result();
    StageResult& stage = result.stages.front();
    stage.baseline_rate = 5;
    result.tolerance = 20.5;
    EXPECT_FALSE(result.has_regressed(stage));
    result.tolerance = 19.5;
    EXPECT_TRUE(result.has_regressed(stage));
    EXPECT_THAT(to_text(result), HasSubstr("-20.0%  too slow"));
}

TEST(BenchReport, GivesTheRatioOfWholeProcesses) {
    BenchResult result = sample_result();
    result.programs = {{"ours", true, Timing{2s, 2s, 2s}}, {"theirs", false, Timing{5s, 5s, 5s}}};
    EXPECT_THAT(to_text(result), HasSubstr("theirs takes\n  2.50 times as long as ours\n"));
}

}  // namespace
}  // namespace northmark::bench
