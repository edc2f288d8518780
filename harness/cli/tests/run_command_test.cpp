#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/network/receiver.hpp"
#include "harness/testing/program.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;

class RunCommand : public ::testing::Test {
protected:
    static constexpr const char* pipes = "{in: {send: stdin}, out: {listen: stdout}}";
    static constexpr const char* sockets = "{in: {send: udp}, out: {listen: udp}}";
    static constexpr const char* socat =
        "socat -u UDP-RECV:${in.port},bind=127.0.0.1 UDP-SENDTO:127.0.0.1:${out.port}";

    void SetUp() override {
        if (!testing::is_installed("socat")) {
            GTEST_SKIP() << "socat is not installed";
        }
    }

    /// A scenario that sends some traffic in 0.1 s to a shell script.
    std::string scenario(const std::string& channels, const std::string& script,
                         const std::string& rest = "expect: {channel: out, same_as: in}",
                         const std::string& system = "") const {
        return folder.write("a.yaml",
                            fmt::format("channels: {}\nsystem: {{command: [sh, -c, '{}'], {}}}\n"
                                        "streams: {{generate: {{targets: 10, duration: 2s}}, to: "
                                        "in, speed: 20}}\nmax_lateness: 20s\n{}\n",
                                        channels, script, system, rest));
    }

    static void expect_outcome(const testing::Outcome& outcome, int status,
                               const std::vector<std::string>& parts = {}) {
        EXPECT_EQ(outcome.status, status) << outcome.out << outcome.err;
        for (const std::string& part : parts) {
            EXPECT_THAT(outcome.out + outcome.err, ::testing::HasSubstr(part));
        }
    }

    static void expect_run(std::vector<std::string> arguments, int status,
                           const std::vector<std::string>& parts = {}) {
        arguments.insert(arguments.begin(), "run");
        expect_outcome(testing::run_northmark(arguments), status, parts);
    }

    std::string await_line_in(const std::string& file) const {
        std::string line;
        while (!std::getline(std::ifstream(folder.path(file)), line)) {
            std::this_thread::sleep_for(5ms);
        }
        return line;
    }

    [[nodiscard]] bool child_still_runs() const {
        std::string stat;
        std::getline(std::ifstream("/proc/" + await_line_in("child") + "/stat"), stat);
        return !stat.empty() && stat.find(") Z") == std::string::npos;
    }

    testing::TemporaryFolder folder;
};

TEST_F(RunCommand, PassesARecordingThroughSocatAndKeepsArtefacts) {
    testing::run_northmark(
        {"generate", "--duration", "1s", "--targets", "120", "-o", folder.path("traffic.pcap")});
    const std::string file =
        folder.write("relay.yaml", R"(name: The relay keeps surface reports intact
editions: {10: "1.1"}
channels:
  in: {send: udp}
  out: {listen: udp}
system:
  command: [socat, -u, "UDP-RECV:${in.port},bind=127.0.0.1", "UDP-SENDTO:127.0.0.1:${out.port}"]
  ready: {port: in}
streams:
  - {recording: traffic.pcap, to: in, at: 0s, speed: 1}
expect:
  - {channel: out, conforms: true}
  - {channel: out, count: {min: 100}}
  - {channel: out, same_as: in}
  - {channel: out, latency: {from: in, p99: 500ms}}
timeout: 30s
)");
    expect_run({file, "--artefacts", folder.path("kept"), "--seed", "5"}, 0, {"1 scenario passed"});
    for (const char* capture : {"kept/relay/sent-in.pcap", "kept/relay/received-out.pcap"}) {
        expect_outcome(
            testing::run_northmark({"diff", folder.path("traffic.pcap"), folder.path(capture)}), 0);
    }
    EXPECT_THAT(testing::read_text(folder.path("kept/relay/run.txt")),
                ::testing::HasSubstr("seed: 5"));
}

TEST_F(RunCommand, SaysWhetherARelayDropsCorruptsOrDelays) {
    expect_run(
        {scenario(
            pipes,
            "\"${northmark}\" convert - -o - --where \"I010/161/TRK != 0 and I010/042/X > 0\"")},
        1, {"0 changed", "missing from out"});
    expect_run({scenario(pipes, "\"${northmark}\" replay - --to - --speed max --set I010/042/X=1")},
               1, {"I010/042/X", "0 missing"});
    expect_run({scenario(pipes, "cat > held; sleep 0.5; cat held",
                         "expect: [{channel: out, same_as: in}, {channel: out, latency: {from: in, "
                         "p99: 50ms}}]")},
               1, {"PASS  same_as", "FAIL  latency"});
}

TEST_F(RunCommand, FailsASystemThatCrashesNeverGetsReadyOrStaysSilent) {
    expect_run({scenario(sockets, "echo no config >&2; exit 3")}, 1,
               {"status 3 before it was ready", "no config"});
    expect_run({scenario(pipes, "head -c 1 >/dev/null; echo oops >&2; kill -USR1 $$")}, 1,
               {"SIGUSR1", "oops"});
    expect_run({scenario(sockets, "sleep 60", "expect: {alive: true}", "ready: {timeout: 100ms}")},
               1, {"did not get ready", "port of in"});
    expect_run({scenario(pipes, "echo idle >&2; cat >/dev/null")}, 1,
               {"stayed silent on out", "idle"});
}

TEST_F(RunCommand, WaitsForALogLineOrADelay) {
    const std::string expectation = "expect: {channel: out, same_as: in}";
    expect_run({scenario(sockets, std::string("sleep 0.3; echo up; exec ") + socat, expectation,
                         "ready: {log: up, port: in, delay: 10ms}")},
               0);
    expect_run({scenario(pipes, "cat", expectation, "ready: {log: up, timeout: 50ms}")}, 1,
               {"not written 'up'"});
}

TEST_F(RunCommand, CarriesTrafficOverFilesAndEitherEndOfTcp) {
    const std::string files = "{in: {send: file}, out: {listen: file}}";
    expect_run(
        {scenario(files, "cp ${in.path} ${out.path}", "expect: {channel: out, loss: {from: in}}")},
        0);
    expect_run({scenario(files, "true")}, 1, {"not written"});
    expect_run(
        {scenario(
            "{in: {send: tcp, role: server}, out: {listen: tcp, role: client}}",
            "socat -U TCP-LISTEN:${out.port},bind=127.0.0.1,reuseaddr TCP:127.0.0.1:${in.port}")},
        0);
}

TEST_F(RunCommand, CarriesMulticastInANamespaceOfItsOwn) {
    const std::string set_up = "ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo";
    if (!testing::is_installed("unshare") ||
        testing::run_program({"unshare", "-rn", "sh", "-c", set_up}).status != 0) {
        GTEST_SKIP() << "cannot make a network namespace";
    }
    const std::string file =
        scenario("{in: {send: 'udp://239.1.1.1:0'}, out: {listen: 'udp://239.1.1.2:0'}}",
                 "socat -u UDP-RECV:${in.port},ip-add-membership=${in.host}:127.0.0.1 "
                 "UDP-SENDTO:${out.host}:${out.port}");
    expect_outcome(
        testing::run_program({"unshare", "-rn", "sh", "-c", set_up + " && exec \"$0\" run \"$1\"",
                              testing::northmark_program(), file}),
        0);
}

TEST_F(RunCommand, LeavesNoChildAfterATimeoutOrAnInterrupt) {
    const std::string script = "sleep 600 & echo $! > child; wait";
    expect_run({scenario(pipes, script, "expect: {alive: true}\ntimeout: 1s")}, 1, {"timed out"});
    EXPECT_FALSE(child_still_runs());

    std::filesystem::remove(folder.path("child"));
    testing::RunningProgram run({testing::northmark_program(), "run", scenario(pipes, script)});
    await_line_in("child");
    run.signal(SIGINT);
    expect_outcome(run.wait(), 2, {"interrupted"});
    EXPECT_FALSE(child_still_runs());
}

TEST_F(RunCommand, BlamesItselfWhenItRunsLate) {
    const std::string file = folder.write(
        "late.yaml",
        "channels: {in: {send: udp}, out: {listen: udp}}\n"
        "system: {command: [socat, -u, 'UDP-RECV:${in.port},bind=127.0.0.1', 'SYSTEM:cat > got']}\n"
        "streams: {records: {hex: '41 0a'}, to: in, rate: 20, loop: 30}\nsettle: 0\nexpect: "
        "{alive: true}");
    testing::RunningProgram run({testing::northmark_program(), "run", file});
    await_line_in("got");
    run.signal(SIGSTOP);
    std::this_thread::sleep_for(500ms);
    run.signal(SIGCONT);
    expect_outcome(run.wait(), 2, {"the harness ran"});
}

TEST_F(RunCommand, CannotDoItsJobWithoutPortProgramRoomOrScenario) {
    const auto holder = open_receiver(parse_network_address("udp://127.0.0.1:0"));
    expect_run({scenario("{in: {send: udp}, out: {listen: '" + holder->name() + "'}}", socat)}, 2,
               {"in use"});
    expect_run({scenario("{in: {send: '" + holder->name() + "'}, out: {listen: udp}}", socat)}, 2,
               {"in use"});
    expect_run({scenario(pipes, "cat", "keep: 1kB\nexpect: {channel: out, conforms: true}")}, 2,
               {"evicted"});
    const std::string file = scenario(pipes, "cat");
    expect_run({file, "--report", "json=/dev/full"}, 2, {"No space left"});
    expect_run({file, "--artefacts", file}, 2, {"cannot make the folder"});
    expect_run({file, "--tag", "absent"}, 2, {"no scenario matches"});
    expect_run({file, "--var", "unused=1"}, 2, {"no scenario has the variable"});
    expect_run(
        {folder.write("b.yaml",
                      "{channels: {}, system: {command: [./absent]}, expect: {alive: true}}")},
        2, {"cannot start './absent'"});
}

TEST_F(RunCommand, ChoosesFromAFolderAndValidatesWithoutRunning) {
    folder.write("site.yaml", "categories: [10]");
    const std::string file =
        scenario(pipes, "touch ran; cat", "expect: {channel: out, conforms: {profile: site.yaml}}");
    folder.write("b.yml", testing::read_text(file) + "tags: [slow]\nname: second");
    expect_run({folder.path(), "--validate"}, 0, {"2 scenarios valid"});
    EXPECT_FALSE(std::filesystem::exists(folder.path("ran")));
    expect_run({folder.path(), "--jobs", "2"}, 0, {"2 scenarios passed"});
    expect_run({folder.path(), "--skip-tag", "slow"}, 0, {"a.yaml", "1 scenario passed"});
    expect_run({folder.path(), "--name", "second"}, 0, {"b.yml", "1 scenario passed"});
    expect_run({folder.path(), "--shard", "2/2"}, 0, {"b.yml", "1 scenario passed"});
}

TEST_F(RunCommand, HoldsOutputAgainstAGoldenRecording) {
    const std::string golden = "expect: {channel: out, golden: golden/out.pcap}";
    expect_run({scenario(pipes, "cat", golden)}, 2, {"--update-golden"});
    expect_run({scenario(pipes, "cat; exit 1", golden), "--update-golden"}, 1,
               {"no golden recording was written"});
    const std::string file = scenario(pipes, "cat", golden);
    expect_run({file, "--update-golden"}, 0, {"wrote"});
    expect_run({file}, 0);
    expect_run({file, "--seed", "2"}, 1, {"FAIL  golden"});
}

TEST_F(RunCommand, MinimizesToTheOneRecordThatFails) {
    const std::string file =
        scenario(pipes, "cat", "expect: {channel: out, where: I010/042/X > 0, never: true}");
    expect_run({file, "--minimize", "--artefacts", folder.path("kept")}, 1, {"minimized from"});
    for (const char* where : {"I010/042/X > 0", "I010/000"}) {
        const auto decoded =
            testing::run_northmark({"decode", folder.path("kept/a/minimized-in.pcap"), "--format",
                                    "jsonl", "--where", where});
        EXPECT_EQ(std::ranges::count(decoded.out, '\n'), 1) << decoded.out;
    }
}

}  // namespace
}  // namespace northmark
