#include "harness/scenario/file/scenario_file.hpp"

#include <gmock/gmock.h>

#include "harness/scenario/file/variables.hpp"
#include "harness/scenario/run/dry_run.hpp"
#include "harness/scenario/run/input.hpp"
#include "harness/scenario/suite/suite.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::scenarios {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Scenario relay_with(const std::string& rest, const ScenarioSettings& settings = {}) {
    return parse_scenario(
        "channels: {in: {send: udp}, in2: {send: udp}, out: {listen: udp}}\n"
        "system: {command: [relay]}\n" +
            rest,
        "dir/a.yaml", settings);
}

/// "DUE_MS:CHANNEL:HEX" for each packet.
std::vector<std::string> sent_by(const std::string& streams) {
    const Scenario scenario = relay_with("expect: {alive: true}\nstreams: " + streams);
    const auto input = open_streams(scenario);
    input->rewind();
    input->begin(CaptureTime{100s}, nullptr);
    std::vector<std::string> sent;
    for (ScheduledPacket packet; input->next(packet);) {
        sent.push_back(std::to_string(packet.due / 1ms) + ':' + std::to_string(packet.stream) +
                       ':' + to_hex(packet.payload));
    }
    return sent;
}

TEST(ScenarioFile, ReadsTheFrozenSample) {
    const Scenario scenario =
        load_scenario(testing::source_path("harness/scenario/tests/version-1.yaml"), {});
    EXPECT_EQ(scenario.name, "Frozen sample");
    EXPECT_TRUE(scenario.channels.at(1).address.listen);
    EXPECT_EQ(scenario.streams.at(1).faults.at(6).fault.amount, -5s);
    EXPECT_EQ(scenario.expectations.at(16).kind, "recovers");
    EXPECT_GT(scenario.expectations.at(16).deadline, 4s);
    EXPECT_EQ(scenario.expectations.size(), 19U);
    EXPECT_EQ(scenario.kept_bytes, 1U << 30);
}

TEST(ScenarioFile, PointsAtAMistake) {
    EXPECT_THAT([] { return relay_with("expect:\n  - {channel: out, cuont: 3}"); },
                ThrowsMessage<Error>(::testing::AllOf(HasSubstr("dir/a.yaml:4:20"), HasSubstr("^"),
                                                      HasSubstr("did you mean 'count'"))));
}

TEST(ScenarioFile, RefusesWhatCouldNotWorkOrCouldNotFail) {
    const std::string stream = "expect: {alive: true}\nstreams: {to: in, records: {hex: '00'}, ";
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"version: 2\nfuture: 1", "reads version 1"},
             {"expect: []", "empty list"},
             {"expect: {channel: out}", "needs one of"},
             {"expect: {channel: ou, count: 1}", "did you mean 'out'"},
             {"expect: {channel: in, count: 1}", "'listen'"},
             {"expect: {channel: out, count: 1, never: true}", "entry of their own"},
             {"expect: {channel: out, conforms: false}", "can only be true"},
             {"expect: {channel: out, count: {min: 0}}", "can never fail"},
             {"expect: {channel: out, latency: {from: in}}", "needs a limit"},
             {"expect: {channel: out, from: 2s, until: 1s, never: true}", "window is empty"},
             {"expect: {channel: out, values: {I010/042: 1}}", "several fields"},
             {"expect: {channel: out, recovers: {within: 1s}}", "no outage or action"},
             {"expect: {where: I010/042, exit_status: 0}", "about records"},
             {"expect: {alive: true}\nsearch: {from: 1}", "needs a 'loss'"},
             {"name: ${sit}\nvariables: {site: x}", "did you mean 'site'"},
             {"variables: {site: }", "--var site="},
             {stream + "loop: 0}", "endless"},
             {"streams: [&a {to: in, generate: {targets: 2000}}, *a,*a,*a,*a,*a,*a,*a,*a,*a,*a]",
              "more than 20,000 targets"},
             {"expect: {channel: out, loss: {from: in, key: I010/220}}\nstreams: {to: in, records: "
              "{cat: 10, items: {161/TRK: 1}}}",
              "no record that is sent on in has I010/220"},
             {"expect: {channel: out, matches: a, never: true}", "content: text"},
             {"expect: {log: system, matches: '(a', never: true}", "no regular expression"},
             {"expect: {log: other, matches: a, never: true}", "no system 'other'"},
             {"expect: {log: system, matches: '(?P<a>.)', loss: {from: in, key: {I010/220: b}}}",
              "no group (?P<b>...); it has a"},
             {"actions: {at: 1s, start: system}", "the system runs"},
             {"actions: [{at: 1s, kill: system}, {at: 2s, pause: system}]", "has been ended"},
             {"actions: [{at: 2s, pause: system}, {at: 1s, resume: system}]", "order of time"},
             {"actions: {at: 1s, disconnect: in}", "only a TCP channel"},
             {"ports: [in]", "has this name already"},
             {"streams: {to: in, lines: a.txt}", "content: text"},
             {stream + "faults: {split: 5%}}", "only TCP and stdin"},
             {stream + "cat: 48}", "sends nothing"},
             {stream + "faults: {outage: 1s, from: 5s}}", "fault's window"},
             {stream + "set: {SIC: 1}}", "finds no record"},
             {stream + "at: 5s}\ntimeout: 2s", "the timeout is"},
             {"expect: {alive: true}\nstreams: {to: in, recording: absent.pcap}",
              "dir/absent.pcap"},
             {"streams: {to: in, records: {cat: 10, items: {042/X: 40000}}}", "I010/042/X"},
             {"streams: {to: in, records: {cat: 10, items: {042/Z: 1}}}", "has no field"},
         }) {
        const std::string& rest = text;
        EXPECT_THAT([&] { validate_input(relay_with(rest)); },
                    ThrowsMessage<Error>(HasSubstr(message)))
            << text;
    }
}

TEST(ScenarioFile, TakesLongTrafficThatItsDurationCuts) {
    EXPECT_NO_THROW(
        validate_input(relay_with("expect: {alive: true}\nduration: 5s\n"
                                  "streams: {to: in, generate: {targets: 1, duration: 8000h}}")));
}

TEST(ScenarioFile, TakesAnyNumberOfPacketsWithoutReadingThemAll) {
    const Scenario scenario = relay_with(
        "expect: {alive: true}\nstreams: {to: in, records: {hex: '00'}, rate: 1000, loop: "
        "1000000000}");
    const InputPlan plan = dry_run(scenario, *open_streams(scenario));
    EXPECT_FALSE(plan.is_whole);
    EXPECT_NEAR(Seconds(plan.foreseen_end.value()).count(), 1e6, 10);
}

TEST(ScenarioFile, GivesExpectationsOfOneKindLabelsOfTheirOwn) {
    const Scenario scenario =
        relay_with("expect: [{channel: out, count: 1}, {channel: out, count: 2}]");
    EXPECT_EQ(scenario.expectations.at(0).description, "count on out");
    EXPECT_EQ(scenario.expectations.at(1).description, "count on out #2");
}

TEST(ScenarioFile, TakesUpTo256Streams) {
    std::string streams = "[&first {to: in, records: {hex: '00'}}";
    for (int count = 1; count < 256; ++count) {
        streams += ", *first";
    }
    EXPECT_EQ(sent_by(streams + ']').size(), 256U);
    EXPECT_THAT([&] { return sent_by(streams + ", *first]"); },
                ThrowsMessage<Error>(HasSubstr("at most 256 streams")));
}

TEST(ScenarioFile, TakesVariablesFromTheCommandLineFirst) {
    const std::string text =
        "variables: {a: 1, b: '${a}2'}\nname: ${b} $${a}\nexpect: {alive: true}";
    EXPECT_EQ(relay_with(text).name, "12 ${a}");
    EXPECT_EQ(relay_with(text, {.variables = {{"a", "9"}}}).name, "92 ${a}");
}

TEST(ScenarioStreams, EncodeInlineRecordsByFieldAndValue) {
    EXPECT_THAT(sent_by("{to: in, at: 1s, records: {at: 2s, cat: 10, items: "
                        "{I010/010/SIC: 7, 042: {X: -2}, 042/Y: 3, 060/MODE3A: 0421}}}"),
                ::testing::ElementsAre("3000:0:0a000d83080007fffe00030111"));
}

TEST(ScenarioStreams, ShareOneClockAndTakeTheOptionsOfReplay) {
    EXPECT_THAT(sent_by("[{to: in, rate: 1, loop: 2, restamp: true, set: {SIC: 9},"
                        "  records: {cat: 10, items: {010/SIC: 7, 140: 0}}},"
                        " {map: {'cat:48': in2}, at: 500ms, records: {hex: '30 00 04 00'}}]"),
                ::testing::ElementsAre("0:0:0a0009900009003200", "500:1:30000400",
                                       "1000:0:0a0009900009003280"));
}

}  // namespace
}  // namespace northmark::scenarios
