#include <filesystem>
#include <map>
#include <sstream>

#include <gmock/gmock.h>
#include <pcap/pcap.h>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/io/tests/samples.hpp"
#include "harness/support/error.hpp"
#include "harness/support/testing/program.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark::samples {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::TemporaryFolder;

TEST(Inputs, AFolderIsReadInOrderAndItsStrayFilesAreReported) {
    const TemporaryFolder folder;
    folder.write("2.ast", block(2));
    folder.write("1.pcap", pcap(udp_frames({block(1)})));
    folder.write(".hidden", block(3));
    folder.write("README", "Recorded at the tower.\n");
    folder.write("wrecked.ast", Buffer(100));
    const auto recording = open_recordings({folder.path()}, {.hex = {to_hex(block(4))}});
    const Yield yield = read_all(*recording);
    EXPECT_THAT(yield.payloads, ElementsAre(block(1), block(2), block(4)));
    EXPECT_THAT(yield.rules, ElementsAre("capture.set-aside", "capture.garbage"));
    EXPECT_EQ(recording->inputs().at(yield.packets.back().input).name, "--hex");
    EXPECT_EQ(recording->error_count(), 1);
    EXPECT_TRUE(recording->can_reopen());

    EXPECT_THAT(read_all(*open_recordings({folder.path()}, {.shard = Shard{2, 4}})).payloads,
                ElementsAre(block(2)));
    EXPECT_THROW(std::ignore = open_recordings({folder.path("README")}), Error);
    EXPECT_THROW(std::ignore = open_recordings({folder.path("2.ast"), folder.path("absent")}),
                 Error);
}

TEST(Inputs, AreMergedByTimeAndUndatedOnesGetTheDate) {
    const TemporaryFolder folder;
    constexpr double of_day = first_second % 86400;
    const Texts paths{
        folder.write("raw", join({block(of_day + 0.5), block(of_day + 1.5)})),
        folder.write("capture", pcap(udp_frames(datagrams(3)), {.step_microseconds = 1'000'000}))};
    const Yield yield = read_all(*open_recordings(paths, {.merge_by_time = true}));
    constexpr double start = first_second;
    EXPECT_THAT(yield.seconds, ElementsAre(start, start + 0.5, start + 1, start + 1.5, start + 2));
    EXPECT_EQ(yield.payloads.at(3), block(of_day + 1.5));
    EXPECT_EQ(yield.packets.at(2).input, 1);
}

TEST(Inputs, OnEitherSideOfMidnightMergeInTheirTrueOrder) {
    const TemporaryFolder folder;
    const Texts paths{folder.write("after", block(1)),
                      folder.write("before", join({block(86399), block(2)}))};
    EXPECT_THAT(read_all(*open_recordings(paths, {.merge_by_time = true})).seconds,
                ElementsAre(86399, 86401, 86402));
}

/// Over IPv4 to a group, over IPv6, and without a flow or a time; some with an odd size.
void write_varied_packets(PacketWriter& writer) {
    const Flow to_group{.from = {.address = {192, 0, 2, 1}, .port = 40000},
                        .to = {.address = {239, 129, 2, 3}, .port = 8600}};
    const Flow over_v6{.from = {IpVersion::v6, {0x20, 0x01, 0x0d, 0xb8, 1}, 40000},
                       .to = {IpVersion::v6, {0xff, 0x15, 2}, 8600}};
    const Buffers payloads = datagrams(3);
    const CaptureTime start{std::chrono::seconds{first_second} + Duration{123'456'789}};
    const Buffer odd = block(1, 2);
    writer.write({.time = start, .payload = payloads[0], .flow = to_group});
    writer.write({.time = start + std::chrono::days{2}, .payload = odd, .flow = over_v6});
    writer.write({.payload = payloads[2]});
}

std::string written_file(const TemporaryFolder& folder, std::string_view name) {
    const auto writer = open_writer(folder.path(name));
    write_varied_packets(*writer);
    EXPECT_FALSE(std::filesystem::exists(folder.path(name)));
    writer->commit();
    EXPECT_EQ(writer->bytes_written(), std::filesystem::file_size(folder.path(name)));
    return folder.path(name);
}

TEST(Writers, FinalAndRawHaveTheirLayouts) {
    const TemporaryFolder folder;
    const Buffers payloads{datagrams(3)[0], block(1, 2), datagrams(3)[2]};
    constexpr std::uint32_t time = first_second % 86400 * 100 + 12;
    EXPECT_EQ(testing::read_bytes(written_file(folder, "out.AST")), join(payloads));
    EXPECT_EQ(testing::read_bytes(written_file(folder, "out.final")),
              join({final_frame(payloads[0], time), final_frame(payloads[1], time, 2),
                    final_frame(payloads[2], time, 2)}));
    EXPECT_THROW(std::ignore = open_writer(folder.path("out.txt")), Error);
    EXPECT_THROW(open_writer(folder.path("out.gps"))->write({.payload = Buffer(2)}), Error);
}

TEST(Writers, LibpcapReadsOurPcapAsWeDo) {
    const TemporaryFolder folder;
    const std::string path = written_file(folder, "out.pcap");
    const Yield ours = read_all(*open_recordings({path}));
    ASSERT_EQ(ours.packets.size(), 3);
    EXPECT_EQ(to_string(*ours.packets[1].flow), "udp [2001:db8:100::]:40000 > [ff15:200::]:8600");

    std::array<char, PCAP_ERRBUF_SIZE> problem{};
    const std::unique_ptr<pcap_t, void (*)(pcap_t*)> theirs(
        pcap_open_offline_with_tstamp_precision(path.c_str(), PCAP_TSTAMP_PRECISION_NANO,
                                                problem.data()),
        pcap_close);
    ASSERT_TRUE(theirs) << problem.data();
    pcap_pkthdr* header = nullptr;
    const u_char* frame = nullptr;
    for (std::size_t index = 0; index < 3; ++index) {
        ASSERT_EQ(pcap_next_ex(theirs.get(), &header, &frame), 1);
        EXPECT_EQ(header->ts.tv_usec, 123'456'789);
        EXPECT_EQ(std::chrono::seconds{header->ts.tv_sec} + Duration{header->ts.tv_usec},
                  ours.packets[index].time->time_since_epoch());
        const Bytes end =
            std::as_bytes(std::span(frame, header->caplen)).last(ours.payloads[index].size());
        EXPECT_EQ(to_hex(end), to_hex(ours.payloads[index]));
    }
    EXPECT_EQ(pcap_next_ex(theirs.get(), &header, &frame), PCAP_ERROR_BREAK);
}

TEST(Writers, TsharkFindsOurChecksumsGoodAndNothingAmiss) {
    if (!testing::is_installed("tshark")) {
        GTEST_SKIP() << "tshark is not installed";
    }
    const TemporaryFolder folder;
    const testing::Outcome outcome =
        testing::run_program({"tshark", "-n",
                              "-r",     written_file(folder, "out.pcap"),
                              "-o",     "ip.check_checksum:TRUE",
                              "-o",     "udp.check_checksum:TRUE",
                              "-T",     "fields",
                              "-E",     "separator=,",
                              "-E",     "occurrence=f",
                              "-e",     "eth.dst",
                              "-e",     "ip.checksum.status",
                              "-e",     "udp.checksum.status",
                              "-e",     "asterix.category",
                              "-e",     "_ws.expert"});
    EXPECT_EQ(outcome.out,
              "01:00:5e:01:02:03,1,1,10,\n33:33:00:00:00:00,,1,10,\n02:00:7f:00:00:01,1,1,10,\n");
}

TEST(Writers, InPlaceTheFileOpensWithoutACommit) {
    const TemporaryFolder folder;
    const auto writer = open_writer(folder.path("live.pcap"), {.in_place = true});
    EXPECT_THAT(read_all(*open_recordings({folder.path("live.pcap")})).packets, IsEmpty());
    write_varied_packets(*writer);
    writer->flush();
    EXPECT_EQ(read_all(*open_recordings({folder.path("live.pcap")})).packets.size(), 3);
}

TEST(Writers, APacketTooLongForADatagramIsCutBetweenBlocks) {
    const TemporaryFolder folder;
    const Buffer two = join({block(1, 5000), block(2, 5000)});
    const Buffer too_long = block(1, 9360);
    const auto writer = open_writer(folder.path("out.pcap"));
    writer->write({.payload = two});
    EXPECT_THROW(writer->write({.payload = too_long}), Error);
    writer->commit();
    EXPECT_TRUE(read_all(*open_recordings({folder.path("out.pcap")})).payloads ==
                Buffers({block(1, 5000), block(2, 5000)}));
}

/// As in the index of the real recordings: "034:30 048:62".
std::string record_counts(const Buffers& payloads) {
    io_detail::BlockRecogniser recogniser(nullptr);
    std::map<Category, std::uint64_t> counts;
    for (const Buffer& payload : payloads) {
        for (BlockReader blocks(payload); const auto one = blocks.next();) {
            if (const Edition* edition = recogniser.fitting_edition(one->octets)) {
                for (RecordReader records(*edition, *one); records.next() != nullptr;) {
                    ++counts[one->category()];
                }
            }
        }
    }
    std::string text;
    for (const auto& [category, count] : counts) {
        text +=
            (text.empty() ? "" : " ") + to_string(category).substr(3) + ":" + std::to_string(count);
    }
    return text;
}

TEST(RealRecordings, GiveTheCountsOfAnIndependentDecoder) {
    SKIP_WITHOUT_SHARED_DATA();
    const std::map<std::string, Wrapper> wrappers{{"cat034-048-vendor-trailer.pcap", {0, 8}},
                                                  {"cat034-048-hex-log.txt", {2, 0}}};
    std::istringstream index(testing::read_text(testing::shared_path("recordings/INDEX.tsv")));
    std::string name;
    std::string container;
    std::string counts;
    std::string rest;
    std::getline(index, rest);
    int files = 0;
    while (std::getline(index, name, '\t') && std::getline(index, container, '\t') &&
           std::getline(index, counts, '\t') && std::getline(index, rest)) {
        SCOPED_TRACE(name);
        const Wrapper skip = wrappers.contains(name) ? wrappers.at(name) : Wrapper{};
        const Yield yield = read_all(
            *open_recordings({testing::shared_path("recordings/" + name)}, {.skip = skip}));
        EXPECT_THAT(yield.rules, IsEmpty());
        EXPECT_THAT(yield.skipped, IsEmpty());
        EXPECT_THAT(yield.hints, IsEmpty());
        if (name == "cat019-020-mlat.ast") {
            // The index counts apart 121 records with an unknown extent, which the codec skips.
            EXPECT_EQ(record_counts(yield.payloads), "019:7381 020:69933");
        } else if (counts != "-") {
            EXPECT_EQ(record_counts(yield.payloads), counts);
        } else {
            EXPECT_EQ(yield.payloads.size(), name.ends_with(".txt") ? 493 + 610 : 6);
        }
        ++files;
    }
    EXPECT_GE(files, 16);
}

TEST(RealRecordings, EachFaultyBlockReachesTheChecksAsARawFileAndAsHex) {
    SKIP_WITHOUT_SHARED_DATA();
    std::istringstream lines(testing::read_text(testing::shared_path("vectors/faults.jsonl")));
    for (std::string line; std::getline(lines, line);) {
        const std::size_t start = line.find(": \"") + 3;
        const std::string hex = line.substr(start, line.find('"', start) - start);
        const Buffer datagram = testing::octets(hex);
        for (const Buffer& file : {datagram, text(hex), pcap({udp_frame(datagram)})}) {
            const Yield yield = read_all(file);
            EXPECT_EQ(to_hex(join(yield.payloads)), hex);
            EXPECT_THAT(yield.rules, IsEmpty()) << hex;
        }
    }
}

}  // namespace
}  // namespace northmark::samples
