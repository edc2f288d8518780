#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/scenario/expectations/evaluator.hpp"
#include "harness/scenario/expectations/latency_tally.hpp"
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

/// The first stream of the scenario stands for what was sent, and the second for what came out.
class Played {
public:
    explicit Played(const std::string& yaml) : scenario_(parse_scenario(yaml, "a.yaml")) {}

    void play(bool has_output = true, Duration until = Duration::max()) {
        std::vector<std::pair<ChannelIndex, TimedPacket>> packets;
        for (const Stream& stream : scenario_.streams) {
            const bool is_output = &stream == &scenario_.streams.back();
            for (const TimedPacket& packet : std::get<TimedPackets>(stream.source)) {
                if ((has_output || !is_output) && packet.time < until) {
                    packets.emplace_back(is_output ? 1 : stream.to.front(), packet);
                }
            }
        }
        std::ranges::stable_sort(packets, {}, [](const auto& one) { return one.second.time; });
        for (const auto& [channel, packet] : packets) {
            evaluator.take(channel, packet.time, packet.payload);
        }
    }

private:
    Scenario scenario_;

public:
    Evaluator evaluator{
        scenario_,
        {.input_end = 3s,
         .systems = {{{.exit_status = 0, .was_stopped = true, .peak_memory_bytes = 2000}}}}};
};

std::string scenario_text(const std::string& expectations, const std::string& input,
                          const std::string& output, const char* keep = "1MiB") {
    return fmt::format(
        "channels: {{in: {{send: udp}}, out: {{listen: udp}}}}\nsystem: {{command: [x]}}\n"
        "streams: [{{to: in, records: [{}]}}, {{to: in, records: [{}]}}]\nexpect: {}\nkeep: {}",
        input, output.empty() ? plot(0, 0) : output, expectations, keep);
}

/// Three tracks go in, at 0, 1 and 2 s. `output` comes out.
EvaluatedExpectation evaluated(const std::string& expectation, const std::string& output,
                               const std::function<void(RunFacts&)>& change = {},
                               const char* keep = "1MiB") {
    Played run(scenario_text('{' + expectation + '}', plot(0, 1) + plot(1000, 2) + plot(2000, 3),
                             output, keep));
    run.play(!output.empty());
    if (change) {
        change(run.evaluator.facts());
    }
    return run.evaluator.finish().at(0);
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
             {"latency: {from: in, key: I010/010/SIC, max: 50ms}", relayed(), plot(2100, 1, 2),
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
        const ExpectationResult valid = evaluated(expectation, one.valid).result;
        EXPECT_EQ(valid.outcome, TestOutcome::pass) << valid.observed;
        const ExpectationResult faulty = evaluated(expectation, one.faulty).result;
        EXPECT_EQ(faulty.outcome, TestOutcome::fail);
        EXPECT_THAT(faulty.observed, ::testing::HasSubstr(one.observed));
        EXPECT_EQ(evaluated(expectation, "").result.outcome, TestOutcome::fail);
    }
}

TEST(Expectations, OfAbsenceHoldForSilenceButNotForDamage) {
    for (const std::string kind : {"never: true", "count: 0", "rate: {max: 0}"}) {
        const std::string expectation = "channel: out, cat: 10, " + kind;
        EXPECT_EQ(evaluated(expectation, "").result.outcome, TestOutcome::pass) << kind;
        EXPECT_EQ(evaluated(expectation, fused(0, 1)).result.outcome, TestOutcome::pass) << kind;
        EXPECT_EQ(evaluated(expectation, relayed()).result.outcome, TestOutcome::fail) << kind;
        EXPECT_EQ(evaluated(expectation, "{hex: 0a 00 09 ff}").result.outcome, TestOutcome::fail)
            << kind;
    }
}

TEST(Expectations, CheckTheProcess) {
    const auto crash = [](RunFacts& facts) {
        facts.systems = {{{.signal = 11, .peak_memory_bytes = 2001}}};
    };
    for (const char* expectation : {"alive: true", "exit_status: 0", "peak_memory: 2kB"}) {
        EXPECT_EQ(evaluated(expectation, "").result.outcome, TestOutcome::pass) << expectation;
        EXPECT_EQ(evaluated(expectation, "", crash).result.outcome, TestOutcome::fail)
            << expectation;
    }
}

TEST(Expectations, ShowTheirLineAndTheNearestRecord) {
    const auto result =
        evaluated("channel: out, where: I010/161/TRK == 2.2, appears: true", relayed()).result;
    EXPECT_EQ(result.line, 4U);
    EXPECT_THAT(result.nearest_record, ::testing::HasSubstr("\"TRK\":2"));
}

TEST(Expectations, DoNotBlameTheSystemForTheLatenessOfTheHarness) {
    const auto late = [](RunFacts& facts) { facts.harness_delay = 50ms; };
    const std::string expectation = "channel: out, appears: {by: 1s}";
    EXPECT_EQ(evaluated(expectation, plot(1040, 1)).result.outcome, TestOutcome::fail);
    EXPECT_EQ(evaluated(expectation, plot(1040, 1), late).result.outcome, TestOutcome::error);
    EXPECT_EQ(evaluated(expectation, plot(1060, 1), late).result.outcome, TestOutcome::fail);
}

TestOutcome outcome_of(const std::string& expectation, const std::string& input,
                       const std::string& output, const char* keep = "1MiB") {
    Played run(scenario_text("{channel: out, " + expectation + '}', input, output, keep));
    run.play(!output.empty());
    return run.evaluator.finish().at(0).result.outcome;
}

/// Two tracks, each with an update every 200 ms for 3 s, as `system` passes each of them on.
std::string traffic_through(const std::function<std::string(int, int, int)>& system) {
    std::string records;
    for (int update = 0; update < 15; ++update) {
        records += system(update * 200, 1, update) + system(update * 200 + 50, 2, update);
    }
    return records;
}

std::string late_by(int milliseconds) {
    return traffic_through(
        [&](int at, int track, int time) { return plot(at + milliseconds, track, time); });
}

TEST(Expectations, GiveEachKindOfSystemItsVerdict) {
    const std::vector<std::string> outputs{
        late_by(10),
        late_by(610),
        traffic_through([](int at, int track, int time) {
            return at < 1000 ? plot(at + 10, track, time) : "";
        }),
        traffic_through([](int at, int track, int time) {
            return plot(at + 10, track, time) + plot(at + 11, track, time);
        }),
        traffic_through([](int at, int track, int time) {
            return plot(at + 610, track, time) + plot(at + 611, track, time);
        }),
        traffic_through([](int at, int track, int time) {
            return plot(at + 10, track, time) + plot(at + 11, track, time, "042/X: 999");
        }),
        traffic_through([](int at, int track, int time) {
            return plot(at + 10, track, time) + plot(at + 11, 100 + at, time);
        }),
        traffic_through([](int at, int track, int time) {
            return at == 0 ? plot(10, track, time)
                           : fmt::format("{{at: {}ms, hex: 63 0004 80}},", at);
        }),
        ""};
    const std::string key = "from: in, key: [I010/161/TRK, I010/140]";
    // The systems are: correct, slow, dead after 1 s, duplicating, slow and duplicating, adding a
    // wrong copy, inventing tracks, garbling the category, and silent.
    for (const auto& [expectation, verdicts] : std::vector<std::pair<std::string, std::string>>{
             {"conforms: true", "+++++++--"},
             {"count: 30", "++-------"},
             {"count: {max: 30}", "+++------"},
             {"rate: {min: 9, max: 11, each: 1s}", "+--------"},
             {"appears: {by: 500ms}", "+-++-+++-"},
             {"where: I010/042/X > 500, never: true", "+++++-+++"},
             {"source: 0/9, never: true", "+++++++-+"},
             {"order: {by: I010/140, per: I010/161/TRK}", "+++++++--"},
             {"values: {I010/042/X: 10}", "+++++-+--"},
             {"period: {every: 200ms, tolerance: 20ms, per: I010/161/TRK}", "++-------"},
             {"latency: {" + key + ", max: 100ms}", "+-++-+++-"},
             {"latency: {from: in, key: I010/161/TRK, p50: 100ms}", "+-++-+++-"},
             {"loss: {" + key + "}", "++-++++--"},
             {"carries: {" + key + ", fields: I010/042/X}", "+++++--+-"},
             {"carries: {" + key + ", fields: I010/042/X, allow_unpaired: true}", "+++++-++-"},
             {"same_as: in", "++-------"},
             {"alive: true", "++-++++--"},
             {"recovers: {after: 2s, within: 300ms}", "++-++++--"},
         }) {
        std::string found;
        for (const std::string& output : outputs) {
            const TestOutcome outcome = outcome_of(expectation, late_by(0), output);
            found += outcome == TestOutcome::pass ? '+' : outcome == TestOutcome::fail ? '-' : '?';
        }
        EXPECT_EQ(found, verdicts) << expectation;
    }
}

TEST(Expectations, DoNotGuessTheLatencyOfSurplusOutputsWhoseKeysRepeat) {
    const auto twice = [](int delay) {
        return traffic_through([&](int at, int track, int time) {
            return fused(at + delay, track, time) + fused(at + delay + 1, track, time);
        });
    };
    const std::string latency =
        "latency: {from: in, key: {I010/161/TRK: I011/161/FTN}, p50: 100ms}";
    EXPECT_EQ(outcome_of(latency, late_by(0), twice(10)), TestOutcome::pass);
    EXPECT_EQ(outcome_of(latency, late_by(0), twice(610)), TestOutcome::error);
}

TEST(Expectations, SayWhenTheyHadToGiveUp) {
    for (const char* expectation : {"loss: {from: in}", "same_as: in"}) {
        EXPECT_EQ(outcome_of(expectation, late_by(0), late_by(10), "1kB"), TestOutcome::pass)
            << expectation;
        EXPECT_EQ(outcome_of(expectation, late_by(0), late_by(2500), "1kB"), TestOutcome::error)
            << expectation;
        EXPECT_EQ(outcome_of(expectation, late_by(0), plot(10, 1, 0), "1kB"), TestOutcome::fail)
            << expectation;
    }
    EXPECT_EQ(
        outcome_of("order: {by: I010/140, per: I010/161/TRK}", late_by(0), late_by(0), "100B"),
        TestOutcome::error);
}

TEST(Expectations, ClaimNothingOfInputThatTheSystemDidNotRead) {
    const auto outcome_with = [](const std::string& claim, const std::string& other) {
        Played run(scenario_text("[{channel: out, " + claim + "}, {channel: out, " + other + "}]",
                                 late_by(0), late_by(10)));
        run.play();
        run.evaluator.facts().dropped_at_system = 3;
        return run.evaluator.finish().at(0).result.outcome;
    };
    for (const char* claim : {"cat: 11, never: true", "values: {I010/042/X: 10}",
                              "count: {max: 99}", "rate: {max: 99}"}) {
        EXPECT_EQ(outcome_with(claim, "appears: true"), TestOutcome::fail) << claim;
        EXPECT_EQ(outcome_with(claim, "loss: {from: in, max: 20%}"), TestOutcome::pass) << claim;
    }
    EXPECT_EQ(outcome_with("count: {min: 1}", "appears: true"), TestOutcome::pass);
}

TEST(Expectations, NameACertainFailureOnceAndAtOnce) {
    for (const char* expectation :
         {"never: true", "count: {max: 3}", "cat: 11, appears: {by: 100ms}",
          "values: {I010/042/X: 1}", "conforms: {profile: {categories: [11]}}",
          "latency: {from: in, max: 1ms}", "rate: {max: 1, each: 100ms}",
          "period: {every: 1s, tolerance: 1ms}", "same_as: {from: in, where: I010/161/TRK == 2}",
          "cat: 11, recovers: {after: 0s, within: 100ms}"}) {
        Played run(scenario_text(fmt::format("[{{channel: out, {}}}, {{channel: out, appears: "
                                             "true}}, {{channel: out, count: 30}}]",
                                             expectation),
                                 late_by(0), late_by(10)));
        EXPECT_TRUE(run.evaluator.new_failures(0s).empty()) << expectation;
        run.play(true, 1s);
        EXPECT_EQ(run.evaluator.new_failures(1s).size(), 1U) << expectation;
        EXPECT_TRUE(run.evaluator.new_failures(1s).empty()) << expectation;
        const auto results = run.evaluator.finish_early();
        EXPECT_EQ(results.at(0).result.outcome, TestOutcome::fail) << expectation;
        EXPECT_EQ(results.at(1).result.outcome, TestOutcome::pass);
        EXPECT_EQ(results.at(2).result.outcome, TestOutcome::skipped);
        EXPECT_THAT(results.at(2).result.observed, ::testing::HasSubstr("so far: 10 records"));
    }
}

TEST(Expectations, AliveFailsForASystemThatHadToBeKilledOnlyIfItSpunOrLeftInput) {
    const auto killed = [](bool spins, bool has_unread) {
        return evaluated("alive: true", "",
                         [&](RunFacts& facts) {
                             facts.systems = {{{.signal = 9,
                                                .was_stopped = true,
                                                .was_killed = true,
                                                .was_spinning = spins}}};
                             facts.has_unread_input = has_unread;
                         })
            .result.outcome;
    };
    EXPECT_EQ(killed(false, false), TestOutcome::pass);
    EXPECT_EQ(killed(true, false), TestOutcome::fail);
    EXPECT_EQ(killed(false, true), TestOutcome::fail);
}

TEST(Expectations, ConformsLeavesOutOnlyWhatItIsToldTo) {
    const std::string garbled = relayed() + "{at: 2500ms, hex: 63 0004 80}";
    EXPECT_EQ(outcome_of("conforms: true", relayed(), garbled), TestOutcome::fail);
    EXPECT_EQ(outcome_of("cat: 10, conforms: true", relayed(), garbled), TestOutcome::pass);
    EXPECT_EQ(outcome_of("conforms: {profile: {severities: {category.unknown: off}}}", relayed(),
                         garbled),
              TestOutcome::pass);
    EXPECT_THAT(evaluated("channel: out, conforms: true", relayed()).result.observed,
                ::testing::HasSubstr("0 warnings"));
    EXPECT_THAT(evaluated("channel: out, count: 1", "{hex: 48656c6c6f0a}").result.observed,
                ::testing::HasSubstr("cannot be decoded as ASTERIX"));
}

TEST(Expectations, CarriesConvertsUnitsAndAllowsTheCoarserRounding) {
    const auto carries = [](const char* more, const char* range) {
        return outcome_of(
            fmt::format("carries: {{from: in, key: {{I010/161/TRK: I048/161/TRN}}, fields: "
                        "{{I010/040/RHO: I048/040/RHO}}{}}}",
                        more),
            plot(0, 1, 1, "040/RHO: 100"),
            fmt::format("{{at: 5ms, cat: 48, items: {{161/TRN: 1, 040/RHO: {}}}}}", range));
    };
    EXPECT_EQ(carries("", "0.0547"), TestOutcome::pass);
    EXPECT_EQ(carries("", "0.0586"), TestOutcome::fail);
    EXPECT_EQ(carries("", "100"), TestOutcome::fail);
    EXPECT_EQ(carries(", convert_units: false", "100"), TestOutcome::pass);
}

TEST(Expectations, TakeNamedGroupsOfTextAsFields) {
    const auto outcome_for = [](const std::string& expectation, const std::string& line) {
        Played run(
            fmt::format(R"(channels: {{in: {{send: udp}}, out: {{listen: udp, content: text}}}}
system: {{command: [x]}}
streams: [{{to: in, records: {{cat: 21, items: {{"080": 0x4CA1D2, "145": 350.25, "170": EIN12}}}}}}, {{to: in, records: {{at: 20ms, text: "{}"}}}}]
expect: {{channel: out, matches: '^MSG,(?<icao>\w+),(?P<feet>\d*),(?P<call>.*)', {}}})",
                        line, expectation));
        run.play();
        return run.evaluator.finish().at(0).result.outcome;
    };
    const std::string key = "from: in, key: {I021/080: icao}";
    for (const auto& [expectation, faulty] : std::vector<std::pair<std::string, std::string>>{
             {"appears: true", "AIR,4CA1D2,35025,EIN12"},
             {"loss: {" + key + "}", "MSG,4CA1D3,35025,EIN12"},
             {"latency: {" + key + ", max: 20ms}", "MSG,,35025,EIN12"},
             {"carries: {" + key + ", fields: {I021/145: feet in ft}}", "MSG,4ca1d2,35050,EIN12"},
             {"carries: {" + key + ", fields: {I021/145: feet in ft}}", "MSG,4ca1d2,,EIN12"},
             {"carries: {" + key + ", fields: {I021/170: call}}", "MSG,4CA1D2,35025,EIN13"}}) {
        EXPECT_EQ(outcome_for(expectation, "MSG,4CA1D2,35025,EIN12   "), TestOutcome::pass)
            << expectation;
        EXPECT_EQ(outcome_for(expectation, faulty), TestOutcome::fail) << expectation;
    }
}

TEST(Expectations, CountARecordOnceThatTwoLansCarry) {
    const auto outcome_for = [](const std::string& expectation, const std::string& output) {
        Played run(fmt::format(
            "channels: {{a: {{send: udp}}, out: {{listen: udp}}, b: {{send: udp}}}}\nsystem: "
            "{{command: [x]}}\n"
            "streams: [{{to: a, records: [{}]}}, {{to: b, records: [{}]}}, {{to: a, records: "
            "[{}]}}]\nexpect: {{channel: out, {}}}",
            plot(0, 1) + plot(2000, 3), plot(1, 1) + plot(1000, 2), output, expectation));
        run.play();
        return run.evaluator.finish().at(0).result.outcome;
    };
    for (const char* expectation : {"same_as: {from: [a, b]}", "loss: {from: [a, b]}",
                                    "latency: {from: [a, b], max: 10ms}"}) {
        EXPECT_EQ(outcome_for(expectation, relayed()), TestOutcome::pass) << expectation;
        EXPECT_EQ(outcome_for(expectation, plot(20, 1) + plot(2010, 3)), TestOutcome::fail)
            << expectation;
    }
    EXPECT_EQ(outcome_for("same_as: {from: [a, b]}", relayed() + plot(11, 1)), TestOutcome::fail);
}

TEST(LatencyTally, StaysWithinItsStatedErrorAndSize) {
    LatencyTally tally;
    for (std::int64_t index = 0; index < 300'000; ++index) {
        tally.add({Duration{index}, Duration{index == 7777 ? 5'000'000 : index}});
    }
    const LatencySummary summary = tally.summary();
    EXPECT_GE(summary.p50.count(), 150'000);
    EXPECT_LE(summary.p50.count(), 152'400);
    EXPECT_LE(summary.samples.size(), LatencySummary::max_samples);
    EXPECT_EQ(std::ranges::count(summary.samples, Duration{5'000'000}, &LatencyPoint::latency), 1);
}

}  // namespace
}  // namespace northmark::scenarios
