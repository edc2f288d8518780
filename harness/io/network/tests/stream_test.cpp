#include <csignal>
#include <thread>

#include <gmock/gmock.h>

#include "harness/io/network/block_splitter.hpp"
#include "harness/io/network/tests/loopback.hpp"
#include "harness/support/error.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

struct PipeEnds {
    std::unique_ptr<Receiver> receiver;
    std::unique_ptr<Sender> sender;
};

PipeEnds open_pipe() {
    std::array<int, 2> ends{};
    EXPECT_EQ(::pipe(ends.data()), 0);
    return {open_receiver(FileDescriptor(ends[0]), "in"),
            open_sender(FileDescriptor(ends[1]), "out")};
}

TEST(LiveBlockSplitter, GivesTheSameBlocksWhereverTheStreamIsCut) {
    const Buffer stream = octets("0a000401 0b0003 0c00050203 0d00");
    for (std::size_t cut = 0; cut <= stream.size(); ++cut) {
        LiveBlockSplitter splitter;
        std::vector<std::string> blocks;
        for (const Bytes piece : {Bytes(stream).first(cut), Bytes(stream).subspan(cut)}) {
            splitter.add(piece);
            while (const auto block = splitter.next()) {
                blocks.push_back(to_hex(*block));
            }
        }
        EXPECT_THAT(blocks, ElementsAre("0a000401", "0b0003", "0c00050203")) << cut;
        EXPECT_EQ(to_hex(splitter.rest()), "0d00");
    }
}

TEST(LiveBlockSplitter, HandsOnWhatFollowsAnImpossibleLength) {
    LiveBlockSplitter splitter;
    splitter.add(octets("0a0002 ffff"));
    EXPECT_EQ(to_hex(splitter.next().value()), "0a0002ffff");
    splitter.add(octets("0a000401"));
    EXPECT_EQ(to_hex(splitter.next().value()), "0a000401");
}

TEST(Pipe, CarriesBlocksAndBlamesTheWriterForAnUnfinishedOne) {
    PipeEnds pipe = open_pipe();
    send_hex(*pipe.sender, {"0a0004", "01 0b0009"});
    pipe.sender.reset();
    LiveSource source = source_of(std::move(pipe.receiver));
    EXPECT_THAT(receive_hex(source, 1), ElementsAre("0a000401"));
    const Packet* rest = source.next();
    ASSERT_NE(rest, nullptr);
    EXPECT_EQ(to_hex(rest->payload), "0b0009");
    EXPECT_FALSE(rest->cut_short);
    EXPECT_EQ(source.next(), nullptr);
}

TEST(Pipe, MarksABlockThatTheEndOfListeningCuts) {
    PipeEnds pipe = open_pipe();
    send_hex(*pipe.sender, {"0b0009"});
    LiveSource source = source_of(std::move(pipe.receiver));
    source.stop();
    const Packet* rest = source.next();
    ASSERT_NE(rest, nullptr);
    EXPECT_TRUE(rest->cut_short);
}

TEST(Pipe, CompletesTheBlockThatWasOnItsWayWhenListeningEnded) {
    const PipeEnds pipe = open_pipe();
    std::vector<ReceivedPacket> packets;
    send_hex(*pipe.sender, {"0a0005"});
    pipe.receiver->read(packets);
    send_hex(*pipe.sender, {"0102 0b000401 0c00"});
    pipe.receiver->finish(packets);
    ASSERT_EQ(packets.size(), 1U);
    EXPECT_EQ(to_hex(packets[0].payload), "0a00050102");
    EXPECT_FALSE(packets[0].cut_short);
}

TEST(Pipe, ReportsAReaderThatHasGone) {
    std::signal(SIGPIPE, SIG_IGN);
    PipeEnds pipe = open_pipe();
    pipe.receiver.reset();
    const SendResult result = send_hex(*pipe.sender, {"0a0003"});
    EXPECT_EQ(result.sent, 0U);
    EXPECT_EQ(result.error, std::errc::broken_pipe);
    EXPECT_TRUE(result.closed);
}

TEST(Pipe, StopsWaitingForAReaderThatTakesNothing) {
    const PipeEnds pipe = open_pipe();
    const Buffer more_than_a_pipe_holds(4 << 20);
    const std::vector<Bytes> payloads{more_than_a_pipe_holds};
    SendResult result;
    std::jthread writer(
        [&](const std::stop_token& stop) { result = pipe.sender->send(payloads, stop); });
    std::this_thread::sleep_for(10ms);
    writer.request_stop();
    writer.join();
    EXPECT_EQ(result.error, std::errc::operation_canceled);
    EXPECT_FALSE(result.closed);
}

TEST(Tcp, ClientSendsMoreThanTheBuffersHoldToAServer) {
    const std::vector<Buffer> blocks(200, octets("f0ffff" + std::string(2 * 65532, '7')));
    LiveSource source = source_of(receiver_on("tcp://127.0.0.1:0?listen"));
    const auto sender = sender_to(source.receiver(0).name());
    const Flow flow{Transport::tcp, *sender->local_endpoint(),
                    *source.receiver(0).local_endpoint()};
    const std::jthread writer([&](const std::stop_token& stop) {
        sender->send(std::vector<Bytes>(blocks.begin(), blocks.end()), stop);
    });
    for (const Buffer& block : blocks) {
        const Packet* packet = source.next();
        ASSERT_NE(packet, nullptr);
        ASSERT_TRUE(std::ranges::equal(packet->payload.last(9), Bytes(block).last(9)));
        ASSERT_EQ(packet->payload.size(), block.size());
        ASSERT_EQ(packet->flow, flow);
    }
}

TEST(Tcp, ServerSendsToEachClientFromWhenItJoins) {
    auto server = open_sender(parse_network_address("tcp://127.0.0.1:0?listen"));
    auto early = receiver_on(server->name());
    early->await_peer({});
    server->await_peer({});
    send_hex(*server, {"010003"});
    auto late = receiver_on(server->name());
    late->await_peer({});
    send_hex(*server, {"020003"});
    server.reset();

    LiveSource first = source_of(std::move(early));
    LiveSource second = source_of(std::move(late));
    EXPECT_THAT(receive_hex(first), ElementsAre("010003", "020003"));
    EXPECT_THAT(receive_hex(second), ElementsAre("020003"));
}

TEST(Tcp, ServerWithoutClientsSaysSoAndStaysOpen) {
    const auto server = open_sender(parse_network_address("tcp://127.0.0.1:0?listen&wait=1ms"));
    EXPECT_THAT([&] { server->await_peer({}); }, ThrowsMessage<Error>(HasSubstr("no client")));
    const SendResult result = send_hex(*server, {"010003"});
    EXPECT_EQ(result.error, std::errc::not_connected);
    EXPECT_FALSE(result.closed);
}

TEST(Tcp, ClientFailsAtOnceOrWaitsForTheServer) {
    const std::string address = receiver_on("tcp://127.0.0.12:0?listen")->name();
    EXPECT_THAT([&] { return sender_to(address); },
                ThrowsMessage<Error>(HasSubstr(address + ": Connection refused")));

    const std::jthread client([&] { send_hex(*sender_to(address + "?wait=30s"), {"010003"}); });
    std::this_thread::sleep_for(30ms);
    LiveSource source = source_of(receiver_on(address + "?listen"));
    EXPECT_THAT(receive_hex(source, 1), ElementsAre("010003"));
}

TEST(Tcp, ClientReportsAServerThatHasGone) {
    auto server = receiver_on("tcp://127.0.0.1:0?listen");
    const auto client = sender_to(server->name());
    server.reset();
    SendResult result;
    for (int tries = 0; tries < 1000 && !result.closed; ++tries) {
        result = send_hex(*client, {"010003"});
    }
    EXPECT_TRUE(result.closed);
}

}  // namespace
}  // namespace northmark::testing
