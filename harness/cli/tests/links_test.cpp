#include <csignal>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/socket.h>

#include "harness/cli/tests/live_support.hpp"
#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/tcp.hpp"
#include "harness/io/network/tests/loopback.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

class Links : public ::testing::Test {
protected:
    [[nodiscard]] std::string server_address() const {
        return "tcp://" + to_string(network_detail::local_endpoint_of(listener));
    }

    FileDescriptor accept_client() {
        std::optional<network_detail::TcpConnection> connection;
        EXPECT_TRUE(eventually(
            [&] { return (connection = network_detail::accept_tcp(listener)).has_value(); }));
        return connection ? std::move(connection->socket) : FileDescriptor();
    }

    /// Reads in small pieces with a heartbeat after each, until the stream ends or `most` have
    /// come.
    static std::size_t read_slowly(const FileDescriptor& socket, std::size_t most) {
        std::size_t total = 0;
        for (std::array<char, 8192> piece{}; total < most;
             std::this_thread::sleep_for(std::chrono::milliseconds{5})) {
            pollfd watched{.fd = socket.get(), .events = POLLIN};
            const ssize_t size = ::poll(&watched, 1, 30'000) == 1
                                     ? ::read(socket.get(), piece.data(), piece.size())
                                     : 0;
            if (size <= 0 || ::send(socket.get(), "beat", 4, MSG_NOSIGNAL) < 0) {
                break;
            }
            total += static_cast<std::size_t>(size);
        }
        return total;
    }

    /// Sends a block and closes, to each of two connections in turn.
    void serve_twice() {
        for (int turn = 0; turn < 2; ++turn) {
            const Buffer block = octets(status_block);
            EXPECT_EQ(::send(accept_client().get(), block.data(), block.size(), MSG_NOSIGNAL),
                      std::ssize(block));
        }
    }

    [[nodiscard]] std::string many_blocks() const {
        std::string hex;
        for (int block = 0; block < 20'000; ++block) {
            hex += status_block;
        }
        return folder.write("many.ast", octets(hex));
    }

    TemporaryFolder folder;
    FileDescriptor listener =
        network_detail::listen_tcp(parse_network_address("tcp://127.0.0.1:0?listen"));
};

TEST_F(Links, ASlowPeerWithAHeartbeatGetsEverything) {
    RunningProgram replay(
        {northmark_program(), "replay", many_blocks(), "--speed=max", "--to", server_address()});
    EXPECT_EQ(read_slowly(accept_client(), SIZE_MAX), 260'000U);
    EXPECT_EQ(replay.wait().status, 0);
}

TEST_F(Links, APeerThatLeavesEarlyFailsTheReplay) {
    RunningProgram replay(
        {northmark_program(), "replay", many_blocks(), "--speed=max", "--to", server_address()});
    EXPECT_LT(read_slowly(accept_client(), 20'000), 260'000U);
    const Outcome outcome = replay.wait();
    EXPECT_EQ(outcome.status, 2) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr(server_address()));
}

TEST_F(Links, AScenarioFailsARemoteSystemThatLeavesInputUnread) {
    const std::string free_port = open_receiver(parse_network_address("udp://127.0.0.9:0"))->name();
    const std::string scenario = folder.write(
        "a.yaml", fmt::format("channels: {{in: {{send: '{}'}}, out: {{listen: '{}'}}}}\n"
                              "streams: {{recording: '{}', to: in, speed: max}}\nsettle: 50ms\n"
                              "expect: {{channel: out, never: true}}",
                              server_address(), free_port, many_blocks()));
    for (const std::size_t most : {SIZE_MAX, std::size_t{200'000}}) {
        RunningProgram run({northmark_program(), "run", scenario});
        read_slowly(accept_client(), most);
        const Outcome outcome = run.wait();
        EXPECT_EQ(outcome.status, most == SIZE_MAX ? 0 : 1) << outcome.out << outcome.err;
    }
}

TEST_F(Links, AClosedDestinationDoesNotEndTheCopyToAnother) {
    const std::string file =
        write_datagrams(folder.path("in.pcap"), std::vector(200, status_block));
    RunningProgram replay(
        {northmark_program(), "replay", file, "--to", server_address(), "--to=-"});
    accept_client();
    const Outcome outcome = replay.wait();
    EXPECT_EQ(outcome.out.size(), 200 * status_block.size() / 2);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(server_address()));
}

TEST_F(Links, AFeedIsFollowedAcrossARestartAndTheVerdictShowsIt) {
    RunningProgram check(
        {northmark_program(), "check", server_address(), "--count=2", "--duration=60s"});
    serve_twice();
    const Outcome checked = check.wait();
    EXPECT_EQ(checked.status, 1) << checked.err;
    EXPECT_THAT(checked.out, HasSubstr("capture.outage"));

    listener = network_detail::listen_tcp(parse_network_address("tcp://127.0.0.1:0?listen"));
    const std::string file = folder.path("feed.pcap");
    RunningProgram record({northmark_program(), "record", server_address(), "--count=2",
                           "--duration=60s", "-o", file});
    serve_twice();
    const Outcome recorded = record.wait();
    EXPECT_EQ(recorded.status, 2);
    EXPECT_THAT(recorded.err, HasSubstr(server_address() + " had no connection for"));
    EXPECT_EQ(datagrams_in(file).size(), 2U);
}

TEST_F(Links, ASilentFeedIsNamedAndAServerMayCloseAfterTheLastPacket) {
    RunningProgram check({northmark_program(), "check", "udp://127.0.0.7:0", server_address(),
                          "--count=1", "--duration=60s"});
    const Buffer block = octets(status_block);
    ASSERT_EQ(::send(accept_client().get(), block.data(), block.size(), MSG_NOSIGNAL),
              std::ssize(block));
    const Outcome outcome = check.wait();
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    EXPECT_THAT(outcome.out, HasSubstr("nothing came on udp://127.0.0.7:"));
    EXPECT_THAT(outcome.out, ::testing::Not(HasSubstr("nothing came on tcp")));
}

TEST_F(Links, RecordSelectsFromAnOradisFeedAndWritesItInAnyContainer) {
    const std::string framed = "0013 00000001" + status_block;
    for (const auto& [name, option] :
         {std::pair("a.pcap", "--cat=10"), {"b.final", "--duration=60s"}}) {
        RunningProgram record({northmark_program(), "record", "udp://127.0.0.1:0", "--count=1",
                               option, "-o", folder.path(name)});
        send_hex(*sender_to(announced_by(record, "listening on ")), {framed + framed});
        EXPECT_EQ(record.wait().status, 0);
        EXPECT_THAT(datagrams_in(folder.path(name)),
                    ::testing::ElementsAre(status_block, status_block));
    }
}

TEST_F(Links, AnIgnoredHangUpStaysIgnored) {
    const std::string file = folder.path("feed.pcap");
    RunningProgram record({"nohup", northmark_program(), "record", "udp://127.0.0.1:0", "--count=1",
                           "--duration=60s", "-o", file});
    const auto sender = sender_to(announced_by(record, "listening on "));
    record.signal(SIGHUP);
    // A recorder that took the signal would be gone by then.
    std::this_thread::sleep_for(std::chrono::milliseconds{300});
    send_hex(*sender, {status_block});
    EXPECT_EQ(record.wait().status, 0);
    EXPECT_EQ(datagrams_in(file).size(), 1U);
}

TEST_F(Links, AnAddressWithOptionsInBracketsGetsTheHintToQuoteIt) {
    const Outcome outcome = run_northmark(
        {"run", folder.write("a.yaml", "system: {command: [a, udp://239.1.1.1:1?ttl=2]}\n")});
    EXPECT_THAT(outcome.out + outcome.err, HasSubstr("text with a '?' goes in quotes"));
}

class OwnNetwork : public ::testing::Test {
protected:
    void SetUp() override {
        if (run_program({"unshare", "-rn", "ip", "link", "add", "one", "type", "veth", "peer",
                         "name", "two"})
                .status != 0) {
            GTEST_SKIP() << "network namespaces cannot be made here, or iproute2 is missing";
        }
    }

    /// Runs a script in a new network namespace with two LANs, `one` and `two`. `listen` starts
    /// Northmark in the background, and returns once it listens.
    Outcome run_script(const std::string& script) {
        write_datagrams(folder.path("in.pcap"), std::vector(400, status_block));
        return run_program({"unshare", "-rn", "bash", "-c", R"(
            northmark=$0; cd "$1"; trap 'kill $(jobs -p) 2>/dev/null' EXIT
            ip link set lo up
            for lan in one two; do
                ip link add $lan type veth peer name $lan-far; ip link set $lan up; ip link set $lan-far up
            done
            ip address add 192.0.2.1/24 broadcast + dev one; ip address add 192.0.2.5/24 dev one
            ip address add 198.51.100.1/24 dev two
            listen() { : >$1; $northmark "${@:2}" --duration 60s >$1 2>&1 & until [ -s $1 ]; do sleep 0.01; done; }
            )" + script,
                            northmark_program(), folder.path()});
    }

    TemporaryFolder folder;
};

TEST_F(OwnNetwork, AHostThatDoesNotAnswerIsNamedAndCostsTheOtherNothing) {
    const Outcome outcome = run_script(R"(
        listen log record udp://127.0.0.1:8600 -o out.pcap --count 400
        $northmark replay in.pcap --to udp://192.0.2.99:8600 --to udp://127.0.0.1:8600; status=$?
        wait; exit $status)");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("not sent to udp://192.0.2.99:8600: "));
    EXPECT_THAT(outcome.err, ::testing::Not(HasSubstr("not sent to udp://127")));
    EXPECT_EQ(datagrams_in(folder.path("out.pcap")).size(), 400U);
}

TEST_F(OwnNetwork, TheSourceAddressAndPortCanBeChosen) {
    for (const std::string options : {"interface=192.0.2.5", "interface=one&from=192.0.2.5:4000"}) {
        const Outcome outcome = run_script(R"(
            listen log record 'udp://232.1.1.1:8600?interface=one&source=192.0.2.5' -o out.pcap --count 1
            $northmark replay in.pcap --to 'udp://232.1.1.1:8600?)" +
                                           options + "'; wait");
        const auto recording = open_recordings({folder.path("out.pcap")});
        const Packet* packet = recording->next();
        ASSERT_NE(packet, nullptr) << outcome.err;
        EXPECT_THAT(
            to_string(packet->flow->from),
            ::testing::StartsWith(options.ends_with("4000") ? "192.0.2.5:4000" : "192.0.2.5:"));
    }
}

TEST_F(OwnNetwork, TwoLansWithOneGroupHaveTheirOwnNames) {
    run_script(R"(
        listen log check 'udp://239.1.1.1:8600?interface=one' 'udp://239.1.1.1:8600?interface=two' --count 5
        $northmark replay in.pcap --to 'udp://239.1.1.1:8600?interface=one'; wait)");
    const std::string log = read_text(folder.path("log"));
    EXPECT_THAT(log, HasSubstr("nothing came on udp://239.1.1.1:8600?interface=two"));
    EXPECT_THAT(log,
                ::testing::Not(HasSubstr("nothing came on udp://239.1.1.1:8600?interface=one")));
}

TEST_F(OwnNetwork, ListensBesideASystemThatHasThePortOpen) {
    for (const std::string option : {"reuseaddr", "reuseport"}) {
        for (const std::string address : {"239.1.1.1:8600?interface=one", "192.0.2.255:8600"}) {
            const Outcome outcome = run_script(fmt::format(R"(
                socat -u UDP-RECV:8600,{0} /dev/null &
                until ss -uln | grep -q 8600; do sleep 0.01; done
                listen log record 'udp://{1}' -o out.pcap --count 1; recorder=$!
                $northmark replay in.pcap --to 'udp://{1}'; wait $recorder)",
                                                           option, address));
            EXPECT_EQ(outcome.status, 0) << option << address << read_text(folder.path("log"));
            EXPECT_THAT(read_text(folder.path("log")), HasSubstr("1 packet recorded"));
        }
    }
}

TEST_F(OwnNetwork, ALiveCaptureTakesWhatItsFilterMatchesWithoutASocket) {
    const Outcome outcome = run_script(R"(
        listen checked check pcap://lo --filter 'udp port 8600' --count 400
        listen recorded record 'pcap://lo?filter=port 8600' -o out.pcap --count 400
        $northmark replay in.pcap --to udp://127.0.0.1:9000 --to udp://127.0.0.1:8600 2>/dev/null
        wait; cat checked recorded)");
    EXPECT_THAT(outcome.out, HasSubstr("PASS: 400 records checked"));
    EXPECT_THAT(outcome.out, HasSubstr("pcap://lo: 400 packets recorded, 0 dropped by the kernel"));
    EXPECT_EQ(datagrams_in(folder.path("out.pcap")), std::vector(400, status_block));
}

TEST_F(OwnNetwork, ALiveCaptureNamesWhatItLacks) {
    const Outcome outcome = run_script(R"(
        $northmark check pcap://three --duration 1s
        setpriv --bounding-set -net_raw $northmark check pcap://lo --duration 1s)");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, ::testing::AllOf(HasSubstr("pcap://three: there is no such interface"),
                                              HasSubstr("CAP_NET_RAW")));
}

TEST_F(OwnNetwork, AScenarioListensToAnInterface) {
    static_cast<void>(folder.write("s.yaml", R"(version: 1
name: watched
channels:
  in: {send: udp}
  out: {listen: "pcap://lo?filter=udp port 8600"}
system: {command: [socat, -u, "UDP-RECV:${in.port},bind=127.0.0.1", "UDP-SENDTO:127.0.0.1:8600"]}
streams: [{generate: {duration: 1s}, to: in}]
expect: [{channel: out, same_as: in}]
max_lateness: 5s
)"));
    const Outcome outcome = run_script("$northmark run s.yaml");
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
}

}  // namespace
}  // namespace northmark::testing
