#include "harness/cli/tests/run_support.hpp"

// Real processes that misbehave in ways that only the kernel shows, and several at once.
namespace northmark {
namespace {

class RunSystems : public RunCommand {
protected:
    void SetUp() override {
        RunCommand::SetUp();
        if (!testing::is_installed("python3")) {
            GTEST_SKIP() << "python3 is not installed";
        }
    }

    /// `body` runs with the bound socket `s`, and `out(packet)`.
    std::string udp_system(const std::string& body, const std::string& rest) const {
        folder.write(
            "system.py",
            "import os, signal, socket, sys, time\ns = socket.socket(type=socket.SOCK_DGRAM)\n"
            "s.bind(('127.0.0.1', int(sys.argv[1])))\no = socket.socket(type=socket.SOCK_DGRAM)\n"
            "def out(b): o.sendto(b, ('127.0.0.1', int(sys.argv[2])))\n" +
                body);
        return scenario(sockets, "exec python3 system.py ${in.port} ${out.port}",
                        rest + "\nsettle: 100ms", "grace: 300ms");
    }

    std::string written(const std::string& text) const {
        return folder.write("a.yaml", text + "\nmax_lateness: 20s\n");
    }

    static constexpr const char* quiet = "expect: {channel: out, cat: 99, never: true}";
};

TEST_F(RunSystems, WaitsWhileASlowSystemReadsItsInput) {
    const std::string slow =
        "for n in range(10): b = s.recv(9999); time.sleep(0.16)\nout(b)\nwhile 1: s.recv(9999)";
    expect_run({udp_system(slow, "expect: {channel: out, never: true}")}, 1, {"1 record matched"});
    expect_run({udp_system(slow, quiet)}, 0);
}

TEST_F(RunSystems, FailsASystemThatDoesNotTakeItsInput) {
    expect_run({udp_system("time.sleep(60)", std::string(quiet) + "\ntimeout: 2s")}, 1,
               {"had not read datagrams on in", "not finished"});
    expect_run({udp_system("s.recv(9999); s.close(); time.sleep(60)", quiet)}, 1,
               {"closed the port of in"});
    expect_run({scenario(pipes, "head -c 10; sleep 0.5", "expect: {channel: out, conforms: true}")},
               1, {"closed in"});
    expect_run(
        {udp_system("if os.fork() == 0: s.recv(9999); os.abort()\nwhile 1: s.recv(9999)", quiet)},
        1, {"a child process", "SIGABRT"});
}

TEST_F(RunSystems, CountsWhatTheKernelDroppedAtTheSystem) {
    const std::string small =
        "s.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1); time.sleep(1)\nwhile 1: "
        "out(s.recv(9999))";
    expect_run({udp_system(small, quiet), "--report", "json=-"}, 1,
               {"\"dropped_at_system\"", "did not read"});
    expect_run({udp_system(small,
                           "expect: [{channel: out, cat: 99, never: true}, {channel: out, loss: "
                           "{from: in, max: 99%}}]")},
               0);
}

TEST_F(RunSystems, ReportsHavingToKillAndFailsASystemThatSpins) {
    const std::string deaf_to_term = "signal.signal(signal.SIGTERM, signal.SIG_IGN)\n";
    expect_run({udp_system(deaf_to_term + "while 1: s.recv(9999)", "expect: {alive: true}")}, 0,
               {"had to be killed"});
    expect_run(
        {udp_system(deaf_to_term +
                        "s.setblocking(False)\nwhile 1:\n try: s.recv(9999)\n except OSError: pass",
                    "expect: {alive: true}")},
        1, {"endless loop"});
}

TEST_F(RunSystems, TakesWhatAChildWritesAfterItsParentHasExited) {
    expect_run({scenario(pipes, "cat > held; (sleep 0.2; cat held) &")}, 0);
}

TEST_F(RunSystems, StopsAtTheFirstCertainFailureIfAsked) {
    const std::string file = written(std::string("channels: ") + pipes + R"(
system: {command: [cat]}
streams: {generate: {duration: 1h}, to: in}
expect: [{channel: out, never: true}, {channel: out, loss: {from: in}}])");
    const std::string second = folder.write("b.yaml", testing::read_text(file));
    expect_run({file, second, "--fail-fast"}, 1,
               {"a: never on out has failed", "SKIP  loss", "an earlier scenario did not pass"});

    testing::RunningProgram run({testing::northmark_program(), "run", file, "--report",
                                 "junit=" + folder.path("r.xml"), "--artefacts",
                                 folder.path("kept")});
    const std::string capture = folder.path("kept/a/received-out.pcap");
    for (int tries = 0;
         tries < 10'000 && (run.err_so_far().empty() || std::filesystem::file_size(capture) < 100);
         ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds{5});
    }
    expect_outcome(testing::run_northmark({"check", capture, "--no-stream-rules"}), 0);
    run.signal(SIGINT);
    expect_outcome(run.wait(), 2, {"FAIL  never", "not finished; so far", "interrupted"});
    EXPECT_THAT(testing::read_text(folder.path("r.xml")), ::testing::HasSubstr("never on out"));
}

TEST_F(RunSystems, DoesNotObjectToTimesThatItSentItself) {
    expect_run({scenario(sockets, socat, "expect: {channel: out, conforms: {strict: true}}")}, 0);
    expect_run(
        {scenario(
            sockets, socat,
            "expect: {channel: out, conforms: {profile: {severities: {stream.latency: error}}}}")},
        1, {"stream.latency"});
}

TEST_F(RunSystems, GivesScenariosOfOneNameLabelsOfTheirOwn) {
    const std::string file =
        scenario(pipes, "cat", "name: same\nexpect: {channel: out, same_as: in}");
    expect_run({file, folder.write("b.yaml", testing::read_text(file)), "--report", "junit=-"}, 0,
               {"same (" + file + ")", "b.yaml)"});
}

TEST_F(RunSystems, ChainsSystemsWithPortsTemplatesAndLogs) {
    folder.write("last.sh",
                 "echo started > my.log; echo \"$WORD\" >&2\nexec socat -u "
                 "UDP-RECV:${link.port},bind=127.0.0.1 UDP-SENDTO:127.0.0.1:${out.port}\n");
    const auto chain = [&](const std::string& rest) {
        return written(std::string("channels: ") + sockets + R"(
variables: {word: fine}
ports: [link]
systems:
  last: {command: [sh, run.sh], folder: "${scratch}", files: {run.sh: last.sh}, env: {WORD: "${word}"}, ready: {port: link}}
  first: {command: [socat, -u, "UDP-RECV:${in.port},bind=127.0.0.1", "UDP-SENDTO:127.0.0.1:${link.port}"]}
streams: {generate: {targets: 10, duration: 2s}, to: in, rate: 50}
settle: 100ms
)" + rest);
    };
    const std::string file = chain(
        "expect: [{channel: out, same_as: in}, {alive: true}, {log: last, matches: ERROR|WARN, "
        "never: true}]");
    expect_run({file, "--artefacts", folder.path("kept")}, 0);
    EXPECT_EQ(testing::read_text(folder.path("kept/a/scratch/my.log")), "started\n");
    EXPECT_THAT(testing::read_text(folder.path("kept/a/last-stderr.log")),
                ::testing::StartsWith("fine\n"));
    expect_run({file, "--var", "word=a WARNING"}, 1, {"line 1: a WARNING"});

    const std::string killed = "actions: {at: 100ms, kill: last}\nexpect: ";
    expect_run({chain(killed + "[{alive: true}, {alive: true, system: first}]")}, 0);
    expect_run({chain(killed + "{alive: true, system: last}")}, 1, {"last: an action ended it"});
    expect_run({chain(killed + "{channel: out, recovers: {within: 300ms}}")}, 1,
               {"nothing from 100 ms on"});
    folder.write("last.sh", "exec timeout 0.5 socat -u UDP-RECV:${link.port},bind=127.0.0.1 -\n");
    expect_run({chain("duration: 20s\nexpect: {alive: true, system: first}")}, 1,
               {"the system 'last' exited with status 124"});
}

TEST_F(RunSystems, RecoversCountsFromActions) {
    const auto with_actions = [&](const std::string& actions) {
        return written(std::string("channels: ") + sockets + "\nsystem: {command: [sh, -c, 'exec " +
                       socat + R"(']}
streams: {generate: {targets: 10, duration: 10s}, to: in, rate: 50}
settle: 100ms
expect: [{channel: out, recovers: {within: 1s}}, {channel: out, from: 400ms, until: 600ms, never: true}, {alive: true}]
actions: )" + actions);
    };
    expect_run({with_actions("[{at: 200ms, stop: system}, {at: 700ms, start: system}]")}, 0);
    expect_run({with_actions("[{at: 200ms, pause: system}, {at: 700ms, resume: system}]")}, 0);
}

TEST_F(RunSystems, JudgesTheEndOfAProcessThatIsStartedAgain) {
    // Only the first process reacts to SIGTERM in the given way.
    const auto on_first_stop = [&](const std::string& reaction) {
        std::filesystem::remove(folder.path("started"));
        folder.write("system.sh", "[ -e started ] || trap '" + reaction + R"(' TERM
: >started; echo ready >&2; while :; do sleep 0.05; done
)");
        return written(R"(channels: {}
system: {command: [sh, system.sh], ready: {log: ready}, grace: 500ms}
actions: [{at: 0s, stop: system}, {at: 300ms, start: system}]
settle: 50ms
expect: {alive: true})");
    };
    expect_run({on_first_stop("exit 0")}, 0);
    expect_run({on_first_stop("kill -USR1 $$")}, 1, {"(SIGUSR1) when it was stopped"});
    expect_run({on_first_stop("trap \"\" TERM; exec sleep 100")}, 0, {"had to be killed"});
    expect_run({on_first_stop("trap \"\" TERM; while :; do :; done")}, 1, {"endless loop"});
}

TEST_F(RunSystems, NamesThePacketOnWhichTheSystemClosedAndGoesOnIfAllowed) {
    folder.write("server.py", R"(import socket, sys
server = socket.create_server(('127.0.0.1', int(sys.argv[1])))
out = socket.socket(type=socket.SOCK_DGRAM)
while 1:
    with server.accept()[0] as client, client.makefile('rb') as stream:
        while (block := stream.read(6)) and block[0] == 10:
            out.sendto(block, ('127.0.0.1', int(sys.argv[2])))
)");
    const auto with = [&](const std::string& channel, const std::string& more = "") {
        return written("channels: {in: " + channel + R"(, out: {listen: udp}}
system: {command: [python3, server.py, "${in.port}", "${out.port}"]}
streams: {to: in, rate: 10, faults: {split: 100%}, records: [{hex: 0a0006800001}, {hex: 0a0006800002}, {hex: ff0006800003}, {hex: 0a0006800004}, {hex: 0a0006800005}]}
settle: 100ms
expect: {channel: out, count: 4}
)" + more);
    };
    expect_run({with("{send: tcp}"), "--minimize", "--artefacts", folder.path("kept")}, 1,
               {"closed in after packet 3 (ff0006800003)", "to 1 in"});
    expect_run({with("{send: tcp, reconnect: true}")}, 0,
               {"closed in 1 time, first after packet 3"});
    expect_run({with("{send: tcp}", "actions: {at: 50ms, disconnect: in}")}, 0);
}

TEST_F(RunSystems, SendsLinesAndOctetsAndMatchesText) {
    folder.write("frames.txt", "0 *8D4840D6;\r\n\r\n0.1 *8D4CA1D2;\r\n");
    const auto through = [&](const std::string& script) {
        return written(
            R"(channels: {in: {send: stdin, content: text}, out: {listen: stdout, content: text}}
system: {command: [sed, -u, ")" +
            script + R"("]}
streams: {lines: frames.txt, timed: true, to: in}
expect:
  - {channel: out, matches: '^MSG,(?P<icao>\w+)', loss: {from: in, matches: '8D(?P<icao>\w+);', key: icao}}
  - {channel: out, matches: "^MSG", count: 2})");
    };
    expect_run({through("s/.8D/MSG,/")}, 0);
    expect_run({through("s/.8D/MSG,/; s/4C/5C/")}, 1, {"1 of 2 records lost", "*8D4CA1D2;"});
    expect_run(
        {written(
            R"(channels: {in: {send: stdin, content: raw}, out: {listen: stdout, content: text}}
system: {command: [wc, -c]}
streams: {octets: frames.txt, piece: 7, to: in}
expect: {channel: out, matches: ^32$, count: 1})")},
        0);
}

TEST_F(RunSystems, CarriesFilesInEveryContainer) {
    for (const char* container :
         {"pcap-us", "pcapng", "raw", "final", "gps", "oradis", "rff", "simple", "hex"}) {
        expect_run(
            {scenario(
                fmt::format(
                    "{{in: {{send: file, container: {0}}}, out: {{listen: file, container: {0}}}}}",
                    container),
                "cp ${in.path} ${out.path}")},
            0);
    }
}

TEST_F(RunSystems, LooksForTheCommandOnThePathOfItsEnvironment) {
    std::filesystem::create_symlink("/bin/cat", folder.path("own-relay"));
    expect_run({written(std::string("channels: ") + pipes + R"(
system: {command: [own-relay], env: {PATH: "${scenario.folder}"}}
streams: {generate: {duration: 1s}, to: in, speed: max}
expect: {channel: out, same_as: in})")},
               0);
}

}  // namespace
}  // namespace northmark
