// Our readers beside libpcap's, on files with one small record a packet. libpcap only finds each
// frame; ours also go through the headers and find the flow.
#include <filesystem>
#include <stdexcept>

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <pcap/pcap.h>
#include <unistd.h>

#include "harness/io/inputs/octets.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/io/recording.hpp"

namespace northmark {
namespace {

constexpr std::size_t packet_count = 500'000;
constexpr std::size_t ethernet_ip_udp_size = 42;

/// Four flows of CAT010 blocks of varied size, in a file that lives as long as the object.
class SampleFile {
public:
    explicit SampleFile(Container container)
        : path_(std::filesystem::temp_directory_path() /
                fmt::format("northmark-reading-{}", ::getpid())) {
        const auto writer = open_writer(path_, {.container = container});
        for (std::size_t index = 0; index < packet_count; ++index) {
            const Buffer block = target_report(index);
            const auto port = static_cast<std::uint16_t>(8600 + index * 7 / 3 % 4);
            writer->write({.time = CaptureTime{std::chrono::microseconds{100 * index}},
                           .payload = block,
                           .flow = Flow{.to = {.port = port}}});
            payload_octets_ += block.size();
        }
        writer->commit();
    }
    SampleFile(const SampleFile&) = delete;
    SampleFile& operator=(const SampleFile&) = delete;
    ~SampleFile() { ::unlink(path_.c_str()); }

    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] std::size_t payload_octets() const { return payload_octets_; }

private:
    /// Items 010, 000, 020, 140 and 042, and every third time 040.
    static Buffer target_report(std::size_t index) {
        const bool has_polar = index % 3 == 0;
        Buffer block;
        begin_block(block, Category{10});
        io_detail::put_number(block, has_polar ? 0xf6'0007'01'60 : 0xf2'0007'01'60, 5);
        io_detail::put_number(block, index, 3);
        io_detail::put_number(block, index * 65599, has_polar ? 8 : 4);
        std::ignore = end_block(block, 0);
        return block;
    }

    std::string path_;
    std::size_t payload_octets_ = 0;
};

std::size_t octets_by_northmark(const std::string& path) {
    std::size_t octets = 0;
    const auto recording = open_recordings({path});
    while (const Packet* packet = recording->next()) {
        octets += packet->payload.size();
    }
    return octets;
}

std::size_t octets_by_libpcap(const std::string& path) {
    std::array<char, PCAP_ERRBUF_SIZE> problem{};
    const std::unique_ptr<pcap_t, void (*)(pcap_t*)> file(
        pcap_open_offline(path.c_str(), problem.data()), pcap_close);
    if (!file) {
        throw std::runtime_error(problem.data());
    }
    std::size_t octets = 0;
    pcap_pkthdr* header = nullptr;
    const u_char* frame = nullptr;
    while (pcap_next_ex(file.get(), &header, &frame) == 1) {
        octets += header->caplen - ethernet_ip_udp_size;
    }
    return octets;
}

void read_file(benchmark::State& state, Container container,
               std::size_t (*octets_in)(const std::string&)) {
    const SampleFile file(container);
    if (octets_in(file.path()) != file.payload_octets()) {
        state.SkipWithError("the reader does not give what was written");
        return;
    }
    while (state.KeepRunningBatch(packet_count)) {
        benchmark::DoNotOptimize(octets_in(file.path()));
    }
    state.SetItemsProcessed(state.iterations());
}

BENCHMARK_CAPTURE(read_file, pcap_by_libpcap, Container::pcap, octets_by_libpcap);
BENCHMARK_CAPTURE(read_file, pcap, Container::pcap, octets_by_northmark);
BENCHMARK_CAPTURE(read_file, final_frames, Container::ioss_final, octets_by_northmark);
BENCHMARK_CAPTURE(read_file, raw, Container::raw, octets_by_northmark);

}  // namespace
}  // namespace northmark

BENCHMARK_MAIN();
