#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/scenario/expectations/evaluation.hpp"
#include "harness/scenario/file/scenario_file.hpp"

namespace northmark::scenarios {
namespace {

using namespace std::chrono_literals;

/// A CAT010 target report, as an inline record.
std::string plot(int milliseconds, int track, int time = 1, const char* more = "042/X: 10") {
    return fmt::format(
        "{{at: {}ms, cat: 10, items: {{010/SIC: 7, 000: 1, 020/TYP: 1, 161/TRK: {}, "
        "140: {}, {}}}}},",
        milliseconds, track, time, more);
}

std::string fused(int milliseconds, int track, int x = 10) {
    return fmt::format("{{at: {}ms, cat: 11, items: {{161/FTN: {}, 042/X: {}}}}},", milliseconds,
                       track, x);
}

/// Three tracks go in, at 0, 1 and 2 s. `output` comes out.
EvaluatedExpectation judged(const std::string& expectation, const std::string& output,
                            const std::function<void(Evidence&)>& change = {},
                            const char* keep = "1MiB") {
    const Scenario scenario = parse_scenario(
        fmt::format(
            "channels: {{in: {{send: udp}}, out: {{listen: udp}}}}\nsystem: {{command: [x]}}\n"
            "streams: [{{to: in, records: [{}]}}, {{to: in, records: [{}]}}]\nexpect: {{{}}}\n"
            "keep: {}",
            plot(0, 1) + plot(1000, 2) + plot(2000, 3), output.empty() ? plot(0, 0) : output,
            expectation, keep),
        "a.yaml");
    const auto packets_of = [&](std::size_t stream) {
        return std::get<TimedPackets>(scenario.streams[stream].source);
    };
    Evidence evidence{
        .input_end = 3s,
        .channels = {{packets_of(0)}, {output.empty() ? TimedPackets{} : packets_of(1)}},
        .system = ProcessEnd{.exit_status = 0, .was_stopped = true, .peak_memory_bytes = 2000}};
    if (change) {
        change(evidence);
    }
    return evaluate_expectations(scenario, evidence).at(0);
}

std::string relayed() {
    return plot(10, 1) + plot(1010, 2) + plot(2010, 3);
}

TEST(Expectations, HoldForValidOutputAndFailForFaultyOrNone) {
    struct Case {
        std::string expectation;
        std::string valid;
        std::string faulty;
        std::string observed;
    };
    const std::string lacking = plot(10, 1) + plot(2010, 3);
    const std::string moved = plot(10, 1) + plot(1010, 2, 1, "042/X: 13") + plot(2010, 3);
    const std::string junk = "{at: 2500ms, hex: 0a 00 09 ff}";
    const std::string key = "from: in, key: {I010/161/TRK: I011/161/FTN}";
    const std::string all_fused = fused(10, 1) + fused(1010, 2) + fused(2010, 3);
    for (const Case& one : std::vector<Case>{
             {"conforms: true", relayed(), relayed() + junk, "error"},
             {"conforms: {profile: {categories: [10]}}", relayed(), all_fused, "error"},
             {"count: 3", relayed(), lacking, "2 records"},
             {"count: {max: 2}", lacking, relayed(), "3 records"},
             {"count: {max: 5}", lacking, lacking + junk, "cannot be decoded"},
             {"from: 1s, until: 2s, count: 1", relayed(), lacking, "no record matched"},
             {"rate: {min: 1}", relayed(), lacking, "0.7 records"},
             {"rate: {max: 0.7}", lacking, relayed(), "1.0 records"},
             {"rate: {min: 0.5, each: 1s}", relayed(), lacking, "from 1 s to 2 s"},
             {"where: I010/161/TRK == 2, appears: {by: 1500ms}", relayed(), plot(1600, 2),
              "no record"},
             {"order: [I010/161/TRK == 1, I010/161/TRK == 3]", relayed(), plot(0, 3) + lacking,
              "step 2 came before"},
             {"order: [I010/161/TRK == 1, I010/161/TRK == 2]", relayed(), lacking,
              "matched step 2"},
             {"order: {by: I010/140, per: I010/161/TRK}",
              plot(0, 1, 86399) + plot(1, 2, 9) + plot(2, 1, 1), plot(0, 1, 5) + plot(1, 1, 4),
              "after 5 s"},
             {"values: {I010/042/X: {near: 11, tolerance: 1}}", relayed(), moved, "13 m; 1 of 3"},
             {"values: {I010/042/X: {max: 10}}", relayed(), plot(0, 1, 1, "131: 1"), "absent"},
             {"values: {I010/245/CHR: AB}", plot(0, 1, 1, "245/CHR: AB"),
              plot(0, 1, 1, "245/CHR: AC"), "AC"},
             {"from: 0s, period: {every: 1s, tolerance: 20ms}", relayed(),
              plot(1500, 1) + plot(2500, 1), "no update before"},
             {"period: {every: 2s, tolerance: 5ms, per: I010/161/TRK}",
              plot(0, 1) + plot(500, 2) + plot(2000, 1), plot(0, 1) + plot(1500, 1), "for 1"},
             {"period: {every: 1s, tolerance: 5ms}", relayed(), lacking, "a gap of 2 s"},
             {"period: {every: 1s, tolerance: 5ms}", relayed(), plot(0, 1) + plot(1000, 1),
              "no update from 1 s"},
             {"latency: {from: in, max: 10ms}", relayed(), lacking + plot(1011, 2), "max 11 ms"},
             {"latency: {" + key + ", p50: 20ms}", all_fused, fused(30, 1), "p50 30 ms"},
             {"latency: {from: in, p90: 10ms}", relayed(), lacking + plot(1011, 2), "p90 11 ms"},
             {"latency: {from: in, p99: 10ms}", relayed(), lacking + plot(1011, 2), "p99 11 ms"},
             {"latency: {from: in, key: I010/010/SIC, max: 50ms}", relayed(), plot(2100, 1),
              "1 may have been slower"},
             {"loss: {" + key + "}", all_fused, fused(10, 1) + fused(20, 2) + fused(2010, 3),
              "1 of 3"},
             {"loss: {from: in, max: 40%}", lacking, plot(10, 1), "2 of 3"},
             {"until: 1005ms, loss: {from: in}", relayed(), lacking, "1 of 2"},
             {"carries: {" + key + ", fields: {I010/042/X: I011/042/X}}", all_fused,
              fused(10, 1, 11), "11 m where"},
             {"carries: {from: in, key: I010/161/TRK, fields: {I010/042/X: I010/280/DRHO}}",
              plot(10, 1, 1, "280: [{DRHO: 10}]"), plot(10, 1, 1, "280: [{DRHO: 10}, {DRHO: 7}]"),
              "7 m after the last value"},
             {"same_as: in", relayed(), lacking, "1 missing"},
             {"same_as: in", relayed(), relayed() + junk, "1 extra"},
             {"until: 1005ms, same_as: in", relayed(), relayed() + plot(500, 9), "1 extra"},
             {"same_as: {from: in, tolerance: {I010/042: 3}}", moved,
              lacking + plot(1010, 2, 1, "042/X: 14"), "1 changed"},
             {"same_as: {from: in, where: I010/161/TRK != 2}", lacking, relayed(), "1 extra"},
             {"recovers: {after: 1s, within: 100ms}", relayed(), lacking,
              "nothing from 1 s to 2.01 s"},
             {"alive: true", relayed(), plot(0, 1) + plot(500, 2), "last record came at 500 ms"},
             {"from: 2s, alive: true", relayed(), plot(0, 1), "no record"},
         }) {
        SCOPED_TRACE(one.expectation);
        const std::string expectation = "channel: out, " + one.expectation;
        const ExpectationResult valid = judged(expectation, one.valid).result;
        EXPECT_EQ(valid.outcome, TestOutcome::pass) << valid.observed;
        const ExpectationResult faulty = judged(expectation, one.faulty).result;
        EXPECT_EQ(faulty.outcome, TestOutcome::fail);
        EXPECT_THAT(faulty.observed, ::testing::HasSubstr(one.observed));
        EXPECT_EQ(judged(expectation, "").result.outcome, TestOutcome::fail);
    }
}

TEST(Expectations, OfAbsenceHoldForSilenceButNotForDamage) {
    for (const std::string kind : {"never: true", "count: 0", "rate: {max: 0}"}) {
        const std::string expectation = "channel: out, cat: 10, " + kind;
        EXPECT_EQ(judged(expectation, "").result.outcome, TestOutcome::pass) << kind;
        EXPECT_EQ(judged(expectation, fused(0, 1)).result.outcome, TestOutcome::pass) << kind;
        EXPECT_EQ(judged(expectation, relayed()).result.outcome, TestOutcome::fail) << kind;
        EXPECT_EQ(judged(expectation, "{hex: 0a 00 09 ff}").result.outcome, TestOutcome::fail)
            << kind;
    }
}

TEST(Expectations, JudgeTheProcess) {
    const auto crash = [](Evidence& evidence) {
        evidence.system = ProcessEnd{.signal = 11, .peak_memory_bytes = 2001};
    };
    for (const char* expectation : {"alive: true", "exit_status: 0", "peak_memory: 2kB"}) {
        EXPECT_EQ(judged(expectation, "").result.outcome, TestOutcome::pass) << expectation;
        EXPECT_EQ(judged(expectation, "", crash).result.outcome, TestOutcome::fail) << expectation;
    }
}

TEST(Expectations, ShowTheirLineAndTheNearestRecord) {
    const auto result =
        judged("channel: out, where: I010/161/TRK == 2.2, appears: true", relayed()).result;
    EXPECT_EQ(result.line, 4U);
    EXPECT_THAT(result.nearest_record, ::testing::HasSubstr("\"TRK\":2"));
}

TEST(Expectations, DoNotBlameTheSystemForTheLatenessOfTheHarness) {
    const auto late = [](Evidence& evidence) { evidence.harness_delay = 50ms; };
    const std::string expectation = "channel: out, appears: {by: 1s}";
    EXPECT_EQ(judged(expectation, plot(1040, 1)).result.outcome, TestOutcome::fail);
    EXPECT_EQ(judged(expectation, plot(1040, 1), late).result.outcome, TestOutcome::error);
    EXPECT_EQ(judged(expectation, plot(1060, 1), late).result.outcome, TestOutcome::fail);
}

TEST(Expectations, NeverPassOnMoreRecordsThanCanBeJudged) {
    const std::string expectation = "channel: out, count: 3";
    EXPECT_EQ(judged(expectation, relayed(), {}, "96B").result.outcome, TestOutcome::pass);
    EXPECT_EQ(judged(expectation, relayed(), {}, "95B").result.outcome, TestOutcome::error);
}

TEST(Expectations, NeverPassOnALogWithEvictions) {
    const auto flood = [](Evidence& evidence) { evidence.channels[1].keep({}, 1); };
    EXPECT_EQ(judged("channel: out, never: true", "", flood).result.outcome, TestOutcome::error);
}

}  // namespace
}  // namespace northmark::scenarios
