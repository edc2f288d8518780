#include <csignal>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/cli/tests/live_support.hpp"
#include "harness/io/network/tests/loopback.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class ReplayCommand : public ::testing::Test {
protected:
    [[nodiscard]] std::vector<std::string> command_with(std::vector<std::string> words) const {
        words.insert(words.begin(), {northmark_program(), "replay", recording});
        return words;
    }
    [[nodiscard]] Outcome replay(std::vector<std::string> words) const {
        return run_program(command_with(std::move(words)));
    }
    [[nodiscard]] nlohmann::json report() const {
        return nlohmann::json::parse(read_text(folder.path("report.json")));
    }
    static std::string hex_of(const std::string& text) {
        return to_hex(std::as_bytes(std::span(text)));
    }

    TemporaryFolder folder;
    const std::string other_source = "0a000dd1010400080300008000";
    std::string recording =
        write_datagrams(folder.path("in.pcap"), {status_block, other_source, status_block}, 10ms);
    std::string report_option = "--report=json=" + folder.path("report.json");
    LiveSource listener = source_of(receiver_on("udp://127.0.0.1:0"));
    std::string address = listener.receiver(0).name();
};

TEST_F(ReplayCommand, SendsEachDatagramNoEarlierThanItIsDue) {
    const CaptureTime before = std::chrono::system_clock::now();
    const Outcome outcome = replay({"--to", address, "--speed", "0.25", report_option});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.err, HasSubstr("sent 3 packets (39 octets)"));
    EXPECT_THAT(outcome.err, HasSubstr("lateness: p50 "));
    EXPECT_THAT(receive_hex(listener, 2), ElementsAre(status_block, other_source));
    const Packet* last = listener.next();
    ASSERT_NE(last, nullptr);
    EXPECT_GE(*last->time, before + 80ms);
    EXPECT_EQ(report()["format"], 1);
    EXPECT_EQ(report()["end"], "complete");
    EXPECT_EQ(report()["packets"], 3);
    EXPECT_TRUE(report()["lateness_seconds"]["p99"].is_number());
}

TEST_F(ReplayCommand, SelectsRewritesAndLoopsToStdout) {
    const Outcome outcome = replay(
        {"--to=-", "--source=0/7", "--until=15ms", "--set=SIC=8", "--loop=2", "--speed=max"});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(hex_of(outcome.out), other_source + other_source);
}

TEST_F(ReplayCommand, MergesInputsByTime) {
    const std::string between = "0a000dd1010400090300008000";
    const std::string second = write_datagrams(folder.path("b.pcap"), {between, between}, 15ms);
    EXPECT_EQ(hex_of(replay({second, "--to=-", "--speed=max"}).out),
              status_block + between + other_source + between + status_block);
}

TEST_F(ReplayCommand, PacesARawFileByItsRecords) {
    const std::string an_eighth_later = "0a000dd1010400070300009000";
    recording = folder.write("in.ast", octets(status_block + an_eighth_later));
    const CaptureTime before = std::chrono::system_clock::now();
    EXPECT_EQ(replay({"--to", address}).status, 0);
    receive_hex(listener, 1);
    const Packet* last = listener.next();
    ASSERT_NE(last, nullptr);
    EXPECT_GE(*last->time, before + 125ms);
}

TEST_F(ReplayCommand, MapsASourceToItsOwnDestination) {
    const Outcome outcome = replay({"--map", "source:0/8=" + address, "--to=-"});
    EXPECT_EQ(hex_of(outcome.out), status_block + status_block);
    EXPECT_THAT(receive_hex(listener, 1), ElementsAre(other_source));
}

TEST_F(ReplayCommand, RestampsToTheTimeOfSending) {
    const CaptureTime before = std::chrono::system_clock::now();
    const Outcome outcome = replay({"--to=-", "--restamp", "--until=5ms"});
    const Duration run_time = std::chrono::system_clock::now() - before;
    const std::string sent = hex_of(outcome.out);
    ASSERT_EQ(sent.size(), status_block.size());
    const Duration stamp = Duration{1s} / 128 * std::stol(sent.substr(18, 6), nullptr, 16);
    EXPECT_LE((stamp - time_of_day(before) + 24h + 8ms) % 24h, run_time + 8ms);
    EXPECT_THAT(outcome.err, HasSubstr("restamped 1 record\n"));
}

TEST_F(ReplayCommand, ServesATcpClient) {
    RunningProgram server(command_with({"--to", "tcp://127.0.0.1:0?listen"}));
    LiveSource client = source_of(receiver_on(announced_by(server, "waiting for a client on ")));
    EXPECT_THAT(receive_hex(client), ElementsAre(status_block, other_source, status_block));
    EXPECT_EQ(server.wait().status, 0);
}

TEST_F(ReplayCommand, WarnsWhenNothingListensOrNothingIsSet) {
    const std::string closed = receiver_on("udp://127.0.0.13:0")->name();
    const Outcome outcome = replay({"--to", closed, "--set", "I010/042/X=1"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("warning: nothing was listening on " + closed));
    EXPECT_THAT(outcome.err, HasSubstr("warning: no record had I010/042/X to set"));
}

TEST_F(ReplayCommand, SaysWhenItCannotKeepUp) {
    const Outcome outcome = replay({"--to", address, "--speed=1e9", "--loop=3000", report_option});
    EXPECT_THAT(outcome.err, HasSubstr("warning: could not keep up"));
    EXPECT_EQ(report()["kept_up"], false);
}

TEST_F(ReplayCommand, SaysWhenTheRecordingGivesNoPace) {
    recording = write_datagrams(folder.path("flat.pcap"), std::vector(30, status_block), 0s);
    EXPECT_THAT(replay({"--to=-"}).err, HasSubstr("do not advance"));
    EXPECT_THAT(replay({"--to=-", "--rate=1e4"}).err, ::testing::Not(HasSubstr("do not advance")));
}

TEST_F(ReplayCommand, GivesItsStatisticsOnAnInterrupt) {
    for (const auto& [loop, status] : {std::pair{"--loop=1", 2}, {"--loop=0", 0}}) {
        RunningProgram program(
            command_with({"--to", address, "--speed=1e-6", loop, report_option}));
        receive_hex(listener, 1);
        program.signal(SIGINT);
        const Outcome outcome = program.wait();
        EXPECT_EQ(outcome.status, status);
        EXPECT_THAT(outcome.err, HasSubstr("sent 1 packet"));
        EXPECT_EQ(report()["end"], "interrupted");
    }
}

TEST_F(ReplayCommand, EndsWhenItsOutputClosesOrFills) {
    for (const auto& [redirection, cause] :
         {std::pair{"| head -c 1", "Broken pipe"}, {"> /dev/full", "No space left"}}) {
        const std::string script =
            fmt::format(R"(set -o pipefail; "$0" replay "$1" --to - --loop 0 {})", redirection);
        const Outcome outcome = run_program({"bash", "-c", script, northmark_program(), recording});
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.err, HasSubstr(std::string("not sent to stdout: ") + cause));
    }
}

TEST_F(ReplayCommand, RefusesAFaultyRequestAndSendsNothing) {
    EXPECT_THAT(replay({}).err, HasSubstr("say where to send"));
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"--speed=0"}, "--speed must be above 0"},
        {{"--speed=2", "--rate=5"}, "not both"},
        {{"--rate=5", "--max-gap=1s"}, "--max-gap shortens"},
        {{"--pause=1s"}, "--pause needs --loop"},
        {{"--latency=0"}, "--latency needs --restamp"},
        {{"--set=SIC=300"}, "0 to 255"},
        {{"--map=cat:10"}, "--map takes WHAT=ADDRESS"},
        {{"--start-at=2001-01-01T00:00:00Z"}, "passed"},
        {{"--report=html=x"}, "takes json=FILE"},
        {{"--report=json=" + recording}, "would overwrite an input"},
        {{"--cat=48"}, "nothing was sent"},
    };
    for (auto [words, message] : cases) {
        words.push_back("--to=" + address);
        const Outcome outcome = replay(words);
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_THAT(outcome.err, HasSubstr(message));
    }
    listener.stop();
    EXPECT_EQ(listener.next(), nullptr);
}

}  // namespace
}  // namespace northmark::testing
