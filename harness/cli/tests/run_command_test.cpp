#include "harness/cli/tests/run_support.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;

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
  - {channel: out, latency: {from: in, p50: 500ms}}
timeout: 60s
max_lateness: 20s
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
    expect_run({scenario(files, "cp ${in.path} ${out.path}",
                         "expect: [{channel: out, loss: {from: in}}, {channel: out, conforms: "
                         "{strict: true}}]")},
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
    for (int tries = 0; tries < 10'000 && child_id().empty(); ++tries) {
        std::this_thread::sleep_for(5ms);
    }
    EXPECT_TRUE(child_still_runs());
    run.signal(SIGINT);
    expect_outcome(run.wait(), 2, {"interrupted"});
    EXPECT_FALSE(child_still_runs());
}

TEST_F(RunCommand, LeavesNoChildWhenItsOutputIsClosedOrFull) {
    const std::string file = scenario(pipes, "sleep 600 >/dev/null & echo $! > child; cat");
    for (const char* line : {R"("$0" run "$1" >/dev/full)", R"("$0" run "$1" "$1" 2>&1 | true)"}) {
        std::filesystem::remove(folder.path("child"));
        const auto outcome = testing::run_program(
            {"bash", "-o", "pipefail", "-c", line, testing::northmark_program(), file});
        EXPECT_EQ(outcome.status, 2) << line;
        EXPECT_NE(child_id(), "");
        EXPECT_FALSE(child_still_runs());
    }
}

TEST_F(RunCommand, BlamesItselfWhenItRunsLateOrLosesOutput) {
    std::string text = testing::read_text(scenario(sockets, socat));
    text.replace(text.find("20s"), 3, "0s");
    expect_run({folder.write("late.yaml", text)}, 2, {"the harness ran"});

    // The system holds the harness still while it overfills the harness's socket.
    const std::string overfill =
        "kill -STOP $PPID; socat -u -b 1000 OPEN:/dev/zero,readbytes=500000 "
        "UDP-SENDTO:127.0.0.1:${out.port}; kill -CONT $PPID; echo up; sleep 60";
    expect_run({scenario("{in: {send: udp}, out: {listen: 'udp://127.0.0.1:0?buffer=16384'}}",
                         overfill, "settle: 0s\nexpect: {channel: out, never: true}",
                         "ready: {log: up, timeout: 60s}")},
               2, {"the harness lost"});
}

TEST_F(RunCommand, DoesNotSitOutAFlood) {
    expect_run({scenario(pipes, "tr -c y y </dev/zero",
                         "keep: 1MiB\nexpect: {channel: out, conforms: true}")},
               1, {"FAIL  conforms", "stopped early"});
}

TEST_F(RunCommand, FailsASystemThatLeavesWithSuccessBeforeItsInputEnds) {
    expect_run({folder.write("a.yaml", fmt::format(R"(channels: {}
system: {{command: [head, -c, "6"]}}
streams: {{to: in, records: [{{hex: 0a0006 80 0001}}, {{at: 50s, hex: 0a0006 80 0002}}]}}
max_lateness: 20s
expect: [{{channel: out, same_as: in}}, {{exit_status: 0}}])",
                                                   pipes))},
               1, {"ended before its input"});
}

TEST_F(RunCommand, StartsAtAGivenTime) {
    const auto starting_at = [&](const std::string& time) {
        return scenario(pipes, "cat",
                        "expect: {channel: out, same_as: in}\ntimeout: 60s\nstart_at: " + time);
    };
    const auto before = std::chrono::steady_clock::now();
    expect_run({starting_at("600ms")}, 0);
    EXPECT_GT(std::chrono::steady_clock::now() - before, 600ms);
    expect_run({starting_at("2020-01-01T00:00:00Z")}, 2, {"had passed"});
    expect_run({starting_at("2min")}, 2, {"within 'timeout'"});
}

TEST_F(RunCommand, JudgesASystemThatAlreadyRuns) {
    // The scenario is its own relay: it listens where it sends.
    const std::string address = open_receiver(parse_network_address("udp://127.0.0.1:0"))->name();
    const auto sending_to = [&](const std::string& out) {
        return folder.write("a.yaml",
                            fmt::format(R"(channels: {{in: {{send: "{}"}}, out: {{listen: "{}"}}}}
streams: {{generate: {{duration: 2s}}, to: in, speed: 20}}
max_lateness: 20s
settle: 50ms
expect: {{channel: out, same_as: in}})",
                                        address, out));
    };
    expect_run({sending_to(address)}, 0);
    std::string elsewhere = address;
    elsewhere.replace(elsewhere.find("127.0.0.1"), 9, "127.0.0.2");
    expect_run({sending_to(elsewhere)}, 1, {"nothing listened on in"});
}

TEST_F(RunCommand, HoldsADecoderToTheValuesOfEachBlock) {
    const auto decoding = [&](const std::string& filter) {
        return folder.write("a.yaml", fmt::format(R"(channels: {}
system: {{command: [sh, -c, '"${{northmark}}" decode - --format jsonl | {}']}}
streams: {{to: in, records: [{{hex: 0a0006 80 0001 0a0006 80 0002}}, {{hex: 0a0006 80 0003}}]}}
max_lateness: 20s
expect: {{channel: out, decodes: {{from: in, adapter: jsonl}}}})",
                                                  pipes, filter));
    };
    expect_run({decoding("cat")}, 0, {"6 values of 3 records"});
    expect_run({decoding("sed s/:3}/:4}/")}, 1, {"I010/010/SIC (1.1): sent 3, printed 4"});

    std::string unknown_items = R"({"items":{"K0":1)";
    for (int item = 1; item < 502; ++item) {
        unknown_items += fmt::format(R"(,"K{}":1)", item);
    }
    folder.write("items.json", unknown_items + "}}");
    expect_run({decoding("cat >/dev/null; cat items.json")}, 1, {"and 5 more disagreements"});
}

TEST_F(RunCommand, SaysWhenAFaultOrAFilterDidNothing) {
    std::string text = testing::read_text(scenario(pipes, "cat"));
    text.insert(text.find("speed"), "faults: {loss: 0.001%}, ");
    expect_run({folder.write("a.yaml", text), "--name", "a", "--name", "typo"}, 0,
               {"the fault in line 3 affects no packet", "--name typo matches no scenario"});
}

TEST_F(RunCommand, CannotDoItsJobWithoutPortProgramRoomOrScenario) {
    const auto holder = open_receiver(parse_network_address("udp://127.0.0.1:0"));
    expect_run({scenario("{in: {send: udp}, out: {listen: '" + holder->name() + "'}}", socat)}, 2,
               {"in use"});
    expect_run({scenario("{in: {send: '" + holder->name() + "'}, out: {listen: udp}}", socat)}, 2,
               {"in use"});
    expect_run({scenario(pipes, "cat > held; cat held",
                         "keep: 100B\nexpect: {channel: out, same_as: in}")},
               2, {"raise 'keep'"});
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

TEST_F(RunCommand, ShardsUnderGnuParallelMergeToTheWhole) {
    if (!testing::is_installed("parallel")) {
        GTEST_SKIP() << "GNU parallel is not installed";
    }
    folder.write("b.yaml", testing::read_text(scenario(pipes, "cat >/dev/null")));
    scenario(pipes, "cat");
    const auto outcome = testing::run_program({"sh", "-c", R"(cd "$1" && export PARALLEL_HOME="$1"
parallel -q "$0" run . --shard {}/3 --report json=shard-{}.json ::: 1 2 3 >/dev/null
"$0" report shard-*.json)",
                                               testing::northmark_program(), folder.path()});
    expect_outcome(outcome, 1, {"PASS  a (", "FAIL  b (", "FAIL: 1 scenario failed"});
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

    const auto moved = [&](const std::string& leniency) {
        return scenario(
            pipes, "\"${northmark}\" replay - --to - --speed max --set I010/042/X=1",
            "expect: {channel: out, golden: {recording: golden/out.pcap, " + leniency + "}}");
    };
    expect_run({moved("ignore: I010/042/X")}, 0);
    expect_run({moved("tolerance: {I010/042: 9000}")}, 0);
    expect_run({moved("tolerance: {I010/042: 1}")}, 1, {"I010/042/X"});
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
