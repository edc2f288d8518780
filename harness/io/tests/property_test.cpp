#include <pcap/pcap.h>

#include "harness/io/packet_writer.hpp"
#include "harness/io/recording.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/generators.hpp"

namespace northmark::testing {
namespace {

/// A record, and the quarters of a second since the one before: what every container can hold.
using TimedRecords = std::vector<std::pair<DrawnRecord, int>>;
using ReadPackets = std::vector<std::pair<std::string, std::int64_t>>;

TimedRecords draw_timed_records() {
    const Edition& edition = built_in(*rc::gen::element(1U, 10U, 11U, 16U, 48U));
    return *rc::gen::scale(0.3, rc::gen::nonEmpty(rc::gen::container<TimedRecords>(rc::gen::pair(
                                    records_of(edition, Values::any), rc::gen::inRange(0, 4000)))));
}

ReadPackets write_records(const std::string& path, const TimedRecords& records, bool is_timed) {
    ReadPackets written;
    const auto writer = open_writer(path);
    CaptureTime time;
    for (const auto& [record, step] : records) {
        time += std::chrono::milliseconds{250} * step;
        writer->write({.time = time, .payload = record.block});
        written.emplace_back(to_hex(record.block), is_timed ? time.time_since_epoch().count() : 0);
    }
    writer->commit();
    return written;
}

ReadPackets read_records(const std::string& path) {
    ReadPackets read;
    const auto recording = open_recordings({path}, {.container = container_for_output(path)});
    while (const Packet* packet = recording->next()) {
        read.emplace_back(to_hex(packet->payload),
                          packet->time.value_or(CaptureTime{}).time_since_epoch().count());
    }
    RC_ASSERT(recording->error_count() == 0U);
    return read;
}

TEST(Properties, EveryContainerThatIsWrittenReadsBack) {
    const TemporaryFolder folder;
    for (const std::string name : {"a.pcap", "a.pcapng", "a.final", "a.ast", "a.gps", "a.oradis",
                                   "a.rff", "a.simple", "a.hex"}) {
        EXPECT_TRUE(holds(name, 12, [&] {
            const ReadPackets written = write_records(folder.path(name), draw_timed_records(),
                                                      name != "a.ast" && name != "a.hex");
            RC_ASSERT(read_records(folder.path(name)) == written);
        }));
    }
}

/// libpcap writes the file here, with drawn options, so that our writer has no part in it.
TEST(Properties, OurCaptureReaderAgreesWithLibpcap) {
    const TemporaryFolder folder;
    const std::string path = folder.path("a.pcap");
    EXPECT_TRUE(holds("libpcap", 40, [&] {
        const TimedRecords records = draw_timed_records();
        const bool has_nanoseconds = *rc::gen::arbitrary<bool>();
        const std::string link = *rc::gen::element<std::string>(
            "", "020000000002 020000000001 0800", "020000000002 020000000001 8100 0005 0800");
        const std::size_t padding = link.empty() ? 0 : *rc::gen::inRange<std::size_t>(0, 20);
        pcap_t* dead = pcap_open_dead_with_tstamp_precision(
            link.empty() ? DLT_RAW : DLT_EN10MB, 65535,
            has_nanoseconds ? PCAP_TSTAMP_PRECISION_NANO : PCAP_TSTAMP_PRECISION_MICRO);
        pcap_dumper_t* dumper = pcap_dump_open(dead, path.c_str());
        const Buffer headers =
            octets(link + "4500 0000 0001 0000 4011 0000 7f000001 7f000001 c350 2198 0000 0000");
        for (const auto& [record, step] : records) {
            Buffer frame = headers;
            append(frame, record.block);
            write_bits(frame, (headers.size() - 26) * 8, 16, record.block.size() + 28);
            write_bits(frame, (headers.size() - 4) * 8, 16, record.block.size() + 8);
            frame.resize(frame.size() + padding);
            const auto size = static_cast<bpf_u_int32>(frame.size());
            const pcap_pkthdr header{{1'600'000'000 + step, 7 * step}, size, size};
            pcap_dump(reinterpret_cast<u_char*>(dumper), &header,
                      reinterpret_cast<const u_char*>(frame.data()));
        }
        pcap_dump_close(dumper);
        pcap_close(dead);

        ReadPackets theirs;
        std::array<char, PCAP_ERRBUF_SIZE> problem{};
        pcap_t* file = pcap_open_offline_with_tstamp_precision(
            path.c_str(), PCAP_TSTAMP_PRECISION_NANO, problem.data());
        pcap_pkthdr header{};
        while (const u_char* frame = pcap_next(file, &header)) {
            const Bytes all = std::as_bytes(std::span(frame, header.caplen - padding));
            theirs.emplace_back(to_hex(all.subspan(headers.size())),
                                header.ts.tv_sec * 1'000'000'000 + header.ts.tv_usec);
        }
        pcap_close(file);
        RC_ASSERT(theirs.size() == records.size());
        RC_ASSERT(read_records(path) == theirs);
    }));
}

}  // namespace
}  // namespace northmark::testing
