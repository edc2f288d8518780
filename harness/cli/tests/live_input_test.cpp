#include <csignal>

#include <gmock/gmock.h>

#include "harness/cli/tests/live_support.hpp"
#include "harness/io/network/tests/loopback.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

TEST(LiveInput, SaysWhereItListensAndIsRead) {
    for (const auto& [command, output] :
         {std::pair{"check", "PASS"}, {"decode", "CAT010"}, {"inspect", "CAT010"}}) {
        RunningProgram program(
            {northmark_program(), command, "udp://127.0.0.1:0", "--count=1", "--duration=60s"});
        send_hex(*sender_to(announced_by(program, "listening on ")), {status_block});
        const Outcome outcome = program.wait();
        EXPECT_EQ(outcome.status, 0) << command << ": " << outcome.err;
        EXPECT_THAT(outcome.out, HasSubstr(output));
    }
}

Outcome check_of_live(const std::vector<std::string>& datagrams, const char* flag = "--strict") {
    RunningProgram program({northmark_program(), "check", "udp://127.0.0.1:0", flag,
                            "--count=" + std::to_string(datagrams.size()), "--duration=60s",
                            "--threshold=latency=24h"});
    send_hex(*sender_to(announced_by(program, "listening on ")), datagrams);
    return program.wait();
}

TEST(LiveInput, IsTakenOutOfOradisFrames) {
    const std::string first = "0010 00000001 0a000ad0000702000080";
    const std::string second = "0010 00000002 0a000ad0000702000100";
    const Outcome whole = check_of_live({first + second});
    EXPECT_EQ(whole.status, 0) << whole.out;
    EXPECT_THAT(whole.out, HasSubstr("Checked 2 records"));

    const Outcome cut = check_of_live({first, second + "0010"});
    EXPECT_EQ(cut.status, 1);
    EXPECT_THAT(cut.out, HasSubstr("the last 2 octets of the datagram are no ORADIS frame"));
}

TEST(LiveInput, GetsTheHintThatCutsAWrapper) {
    const std::vector<std::string> wrapped{"0a000ad0000702000080 cafe",
                                           "0a000ad0000702000100 f00d"};
    const Outcome uncut = check_of_live(wrapped);
    EXPECT_EQ(uncut.status, 1);
    EXPECT_THAT(uncut.out, HasSubstr("use --skip-tail 2"));
    EXPECT_EQ(check_of_live(wrapped, "--skip-tail=2").status, 0);
}

TEST(LiveInput, FailsWhenTheKernelDropsDatagrams) {
    for (const char* command : {"check", "decode"}) {
        RunningProgram program(
            {northmark_program(), command, "udp://127.0.0.1:0?buffer=1k", "--duration=60s"});
        const auto sender = sender_to(announced_by(program, "listening on "));
        program.signal(SIGSTOP);
        send_hex(*sender, std::vector(2000, status_block));
        program.signal(SIGINT);
        program.signal(SIGCONT);
        const Outcome outcome = program.wait();
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_THAT(outcome.out + outcome.err, HasSubstr("capture.dropped: the kernel dropped"));
    }
}

/// In namespaces of the test's own. `script` gets the program, a folder and a recording.
class LiveInNamespace : public ::testing::Test {
protected:
    void SetUp() override {
        const std::string trial =
            "mount -t tmpfs none \"$2\" && ip link add near type veth peer name far";
        if (run_script(trial).status != 0) {
            GTEST_SKIP()
                << "mount and network namespaces cannot be made here, or iproute2 is missing";
        }
    }

    Outcome run_script(const std::string& script) {
        return run_program({"unshare", "-rnm", "bash", "-ec", script, "-", northmark_program(),
                            disk.path(), sent});
    }

    TemporaryFolder disk;
    TemporaryFolder folder;
    std::string sent = write_datagrams(folder.path("sent.pcap"), std::vector(10, status_block));
};

TEST_F(LiveInNamespace, ADiskThatFillsEndsARecordingThatStillOpens) {
    const Outcome outcome = run_script(R"(
        ip link set lo up
        mount -t tmpfs -o size=16k none "$2"
        "$1" record udp://127.0.0.1:8600 -o "$2/feed.pcap" --duration 60s &
        while kill -0 $! 2>/dev/null; do "$1" replay "$3" --to udp://127.0.0.1:8600 --loop 5; done
        wait $! || echo "status $?"
        "$1" convert "$2/feed.pcap" -o /dev/null)");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.out, "status 2\n");
    EXPECT_THAT(outcome.err, HasSubstr("feed.pcap: No space left on device"));
}

TEST_F(LiveInNamespace, LoopDecidesWhetherThisMachineHearsItsOwnMulticast) {
    const Outcome outcome = run_script(R"(
        ip link add near type veth peer name far
        ip address add 192.0.2.1/24 dev near
        ip link set near up
        ip link set far up
        for loop in 0 1; do
            "$1" record 'udp://239.1.1.1:8600?interface=near' -o /dev/null --duration 60s 2>"$2/$loop" &
            until [ -s "$2/$loop" ]; do sleep 0.01; done
            "$1" replay "$3" --to "udp://239.1.1.1:8600?interface=near&loop=$loop"
            kill $!
            wait $!
            grep -o '[0-9]* packets recorded' "$2/$loop"
        done)");
    EXPECT_EQ(outcome.out, "0 packets recorded\n10 packets recorded\n") << outcome.err;
}

}  // namespace
}  // namespace northmark::testing
