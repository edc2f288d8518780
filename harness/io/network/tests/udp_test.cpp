#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/io/network/tests/loopback.hpp"
#include "harness/support/error.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

void expect_true_time_and_addresses(std::unique_ptr<Receiver> receiver) {
    const Endpoint local = *receiver->local_endpoint();
    const auto sender = sender_to(receiver->name());
    LiveSource source = source_of(std::move(receiver));
    const CaptureTime before = std::chrono::system_clock::now();
    send_hex(*sender, {"0a000480"});

    const Packet* packet = source.next();
    ASSERT_NE(packet, nullptr);
    EXPECT_EQ(packet->flow, (Flow{Transport::udp, *sender->local_endpoint(), local}));
    EXPECT_GE(*packet->time, before);
    EXPECT_LE(*packet->time, std::chrono::system_clock::now());
}

TEST(Udp, GivesTimeAndAddressesOverIpv4) {
    expect_true_time_and_addresses(receiver_on("udp://127.0.0.9:0"));
}

TEST(Udp, GivesTimeAndAddressesOverIpv6) {
    std::unique_ptr<Receiver> receiver;
    try {
        receiver = receiver_on("udp://[::1]:0");
    } catch (const Error& error) {
        GTEST_SKIP() << error.what();
    }
    expect_true_time_and_addresses(std::move(receiver));
}

TEST(Udp, TellsTheAddressThatADatagramWasSentToWhenListeningOnAll) {
    LiveSource source = source_of(receiver_on("udp://:0?interface=lo"));
    const std::string to = fmt::format("127.0.0.7:{}", source.receiver(0).local_endpoint()->port);
    send_hex(*sender_to("udp://" + to), {"01"});
    const Packet* packet = source.next();
    ASSERT_NE(packet, nullptr);
    EXPECT_EQ(to_string(packet->flow->to), to);
}

TEST(Udp, KeepsOrderAndSizeOverSeveralBatches) {
    std::vector<std::string> payloads{"", std::string(2 * 65507, 'a')};
    for (int i = 0; i < 150; ++i) {
        payloads.push_back(fmt::format("{:04x}", i));
    }
    LiveSource source = source_of(receiver_on("udp://127.0.0.1:0"));
    EXPECT_EQ(send_hex(*sender_to(source.receiver(0).name()), payloads).sent, payloads.size());
    EXPECT_EQ(receive_hex(source, payloads.size()), payloads);
    EXPECT_EQ(source.drops(0), 0U);
}

TEST(Udp, NamesTheDatagramThatEndsABatchEarly) {
    LiveSource source = source_of(receiver_on("udp://127.0.0.1:0"));
    const auto sender = sender_to(source.receiver(0).name());
    const SendResult result = send_hex(*sender, {"01", "02", std::string(2 * 65508, 'a'), "03"});
    EXPECT_EQ(result.sent, 2U);
    EXPECT_EQ(result.error, std::errc::message_size);
    EXPECT_FALSE(result.closed);
    send_hex(*sender, {"04"});
    EXPECT_THAT(receive_hex(source, 3), ElementsAre("01", "02", "04"));
    EXPECT_FALSE(sender->was_refused());
}

TEST(Udp, LosesNoDatagramToTheRefusalOfAnEarlierOne) {
    const std::string address = receiver_on("udp://127.0.0.11:0")->name();
    const auto sender = sender_to(address);
    EXPECT_EQ(send_hex(*sender, {"01", "02", "03"}).sent, 3U);
    LiveSource source = source_of(receiver_on(address));
    EXPECT_EQ(send_hex(*sender, {"04"}).sent, 1U);
    EXPECT_THAT(receive_hex(source, 1), ElementsAre("04"));
    EXPECT_TRUE(sender->was_refused());
}

TEST(Udp, CountsEveryDatagramThatTheKernelDrops) {
    LiveSource source = source_of(receiver_on("udp://127.0.0.1:0?buffer=4k"));
    send_hex(*sender_to(source.receiver(0).name()), std::vector<std::string>(200, "0102"));
    source.stop();
    const std::size_t received = receive_hex(source).size();
    EXPECT_LT(received, 200U);
    EXPECT_EQ(received + source.drops(0), 200U);
}

TEST(Udp, RefusesAPortInUse) {
    const auto first = receiver_on("udp://127.0.0.1:0");
    EXPECT_THAT([&] { return receiver_on(first->name()); },
                ThrowsMessage<Error>(HasSubstr(first->name() + ": Address already in use")));
}

TEST(LiveSource, MergesFeedsByArrivalAndEndsAtTheCount) {
    std::vector<std::unique_ptr<Receiver>> receivers;
    std::vector<std::unique_ptr<Sender>> senders;
    for (int feed = 0; feed < 2; ++feed) {
        receivers.push_back(receiver_on("udp://127.0.0.1:0"));
        senders.push_back(sender_to(receivers.back()->name()));
    }
    for (std::size_t i = 0; i < 6; ++i) {
        send_hex(*senders[i % 2], {fmt::format("{:02}", i % 2)});
    }
    LiveSource source(std::move(receivers), {.duration = patience, .count = 5});
    CaptureTime previous;
    for (std::uint64_t number = 1; number <= 5; ++number) {
        const Packet* packet = source.next();
        ASSERT_NE(packet, nullptr);
        EXPECT_EQ(packet->number, number);
        EXPECT_EQ(packet->input, std::to_integer<unsigned>(packet->payload[0]));
        EXPECT_LE(std::exchange(previous, *packet->time), *packet->time);
    }
    EXPECT_EQ(source.next(), nullptr);
}

TEST(LiveSource, EndsAfterItsDurationAndCallsBackWhileItWaits) {
    int waits = 0;
    LiveSource idle = source_of(receiver_on("udp://127.0.0.1:0"), {.duration = 5ms});
    EXPECT_EQ(idle.next(), nullptr);

    std::jthread stopper;
    LiveSource* running = nullptr;
    const auto stop_from_another_thread = [&] {
        if (++waits == 1) {
            stopper = std::jthread([&] { running->stop(); });
        }
    };
    LiveSource endless =
        source_of(receiver_on("udp://127.0.0.1:0"), {.on_wait = stop_from_another_thread});
    running = &endless;
    EXPECT_EQ(endless.next(), nullptr);
    stopper.join();
    EXPECT_GE(waits, 1);
}

TEST(Udp, HearsOfARefusalThatNoLaterSendMeets) {
    const std::string address = receiver_on("udp://127.0.0.13:0")->name();
    for (const std::size_t count : {1U, 2U, 200U}) {
        const auto sender = sender_to(address);
        EXPECT_EQ(send_hex(*sender, std::vector<std::string>(count, "01")).sent, count);
        for (int tries = 0; tries < 5000 && !sender->was_refused(); ++tries) {
            std::this_thread::sleep_for(1ms);
        }
        EXPECT_TRUE(sender->was_refused()) << count;
    }
}

}  // namespace
}  // namespace northmark::testing
