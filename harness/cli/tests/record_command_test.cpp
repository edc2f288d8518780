#include <csignal>
#include <filesystem>

#include <gmock/gmock.h>

#include "harness/cli/tests/live_support.hpp"
#include "harness/io/network/tests/loopback.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class RecordCommand : public ::testing::Test {
protected:
    /// Starts the recorder, and returns a sender to its first feed.
    std::unique_ptr<Sender> start(std::vector<std::string> words) {
        words.insert(words.begin(), {northmark_program(), "record", "-o", file, "--duration=60s"});
        recorder.emplace(std::move(words));
        return sender_to(announced_by(*recorder, "listening on "));
    }

    TemporaryFolder folder;
    std::string file = folder.path("feed.pcap");
    std::optional<RunningProgram> recorder;
};

TEST_F(RecordCommand, WritesDatagramsWithTheirTimesAndAddresses) {
    const auto sender = start({"udp://127.0.0.5:0", "--count=2"});
    const CaptureTime before = std::chrono::system_clock::now();
    send_hex(*sender, {status_block, status_block, status_block});
    const Outcome outcome = recorder->wait();
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.err, HasSubstr(": 2 packets recorded, 0 dropped by the kernel\n"));

    EXPECT_THAT(datagrams_in(file), ElementsAre(status_block, status_block));
    const auto recording = open_recordings({file});
    const Packet* packet = recording->next();
    ASSERT_NE(packet, nullptr);
    EXPECT_EQ(packet->flow->from, sender->local_endpoint());
    EXPECT_EQ("udp://" + to_string(packet->flow->to), sender->name());
    EXPECT_GE(*packet->time, before);
}

TEST_F(RecordCommand, CutsATcpFeedIntoBlocksAndRotates) {
    const auto sender = start({"tcp://127.0.0.1:0?listen", "--count=2", "--rotate-size=50"});
    send_hex(*sender, {status_block + status_block.substr(0, 4)});
    send_hex(*sender, {status_block.substr(4)});
    EXPECT_THAT(recorder->wait().err, HasSubstr("wrote 2 files"));
    EXPECT_THAT(datagrams_in(folder.path("feed-00001.pcap")), ElementsAre(status_block));
    EXPECT_THAT(datagrams_in(folder.path("feed-00002.pcap")), ElementsAre(status_block));
}

TEST_F(RecordCommand, KeepsWhatWasSelectedAndHadArrivedOnAnInterrupt) {
    send_hex(*start({"udp://127.0.0.1:0", "--cat=10"}), {"fe000401", status_block});
    recorder->signal(SIGINT);
    EXPECT_EQ(recorder->wait().status, 0);
    EXPECT_THAT(datagrams_in(file), ElementsAre(status_block));
}

TEST_F(RecordCommand, LeavesAFileThatOpensWhenKilled) {
    const auto sender = start({"udp://127.0.0.1:0"});
    const auto empty_size = std::filesystem::file_size(file);
    send_hex(*sender, {status_block});
    EXPECT_TRUE(eventually([&] { return std::filesystem::file_size(file) > empty_size; }));
    recorder->signal(SIGKILL);
    EXPECT_EQ(recorder->wait().status, 128 + SIGKILL);
    EXPECT_THAT(datagrams_in(file), ElementsAre(status_block));
}

TEST_F(RecordCommand, FailsWhenTheKernelDropsDatagrams) {
    const auto sender = start({"udp://127.0.0.1:0?buffer=1k"});
    recorder->signal(SIGSTOP);
    send_hex(*sender, std::vector(2000, status_block));
    recorder->signal(SIGINT);
    recorder->signal(SIGCONT);
    const Outcome outcome = recorder->wait();
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("the recording has gaps"));
}

TEST_F(RecordCommand, ReportsAFullDisk) {
    const Outcome outcome =
        run_northmark({"record", "udp://127.0.0.1:0", "-o", "/dev/full", "--duration=1s"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("/dev/full: No space left on device"));
}

TEST_F(RecordCommand, LeavesAnEarlierFileAloneWhenThePortIsInUse) {
    const auto holder = receiver_on("udp://127.0.0.1:0");
    folder.write("feed.pcap", "earlier");
    const Outcome outcome = run_northmark({"record", holder->name(), "-o", file, "--duration=1s"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(outcome.err,
              "northmark: cannot listen on " + holder->name() + ": Address already in use\n");
    EXPECT_EQ(read_text(file), "earlier");
}

}  // namespace
}  // namespace northmark::testing
