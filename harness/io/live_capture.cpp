#include "harness/io/live_capture.hpp"

#include <array>
#include <thread>

#include <fmt/core.h>
#include <pcap/pcap.h>

#include "harness/io/containers/libpcap_file.hpp"
#include "harness/io/packets/capture_traffic.hpp"
#include "harness/support/error.hpp"

namespace northmark {

namespace io_detail {
namespace {

/// The kernel hands frames over at least this often.
constexpr std::chrono::milliseconds capture_patience{2};

void activate_capture(pcap* handle, const std::string& name) {
    constexpr int snap_length = 65535 + 64;
    constexpr int buffer_size = 64 << 20;
    ::pcap_set_snaplen(handle, snap_length);
    ::pcap_set_promisc(handle, 1);
    ::pcap_set_buffer_size(handle, buffer_size);
    ::pcap_set_timeout(handle, capture_patience.count());
    ::pcap_set_tstamp_precision(handle, PCAP_TSTAMP_PRECISION_NANO);
    const int status = ::pcap_activate(handle);
    if (status == PCAP_ERROR_PERM_DENIED || status == PCAP_ERROR_PROMISC_PERM_DENIED) {
        throw Error(
            fmt::format("cannot capture on {}: that needs the capability CAP_NET_RAW; run as root, "
                        "or give it with 'setcap cap_net_raw+ep' on the program",
                        name));
    }
    std::array<char, PCAP_ERRBUF_SIZE> problem{};
    if (status < 0 || ::pcap_setnonblock(handle, 1, problem.data()) != 0) {
        throw Error(fmt::format("cannot capture on {}: {}", name,
                                status == PCAP_ERROR_NO_SUCH_DEVICE ? "there is no such interface"
                                                                    : ::pcap_geterr(handle)));
    }
}

pcap* create_capture(const NetworkAddress& address) {
    std::array<char, PCAP_ERRBUF_SIZE> problem{};
    pcap* handle = ::pcap_create(address.interface.c_str(), problem.data());
    if (handle == nullptr) {
        throw Error(fmt::format("cannot capture on {}: {}", to_string(address), problem.data()));
    }
    return handle;
}

class InterfaceCapture final : public CaptureReceiver {
public:
    InterfaceCapture(const NetworkAddress& address, const InputOptions& options)
        : options_(options),
          recogniser_(options.catalog),
          context_{options_,
                   recogniser_,
                   notes_,
                   0,
                   to_string(address),
                   [this](const CaptureFinding& finding) { report(finding); }},
          frames_(create_capture(address)) {
        if (!address.filter.empty()) {
            options_.filter = options.filter.empty()
                                  ? address.filter
                                  : fmt::format("({}) and ({})", options.filter, address.filter);
        }
        activate_capture(frames_.handle(), context_.name);
        if (!options_.filter.empty() && PacketFilter(options_.filter).is_on_link()) {
            filter_in_kernel(std::exchange(options_.filter, ""));
        }
        traffic_.emplace(context_);
    }

    [[nodiscard]] std::vector<int> descriptors() const override {
        return {::pcap_get_selectable_fd(frames_.handle())};
    }

    bool read(std::vector<ReceivedPacket>& packets) override {
        constexpr int most_frames = 256;
        int count = 0;
        for (const Frame* frame = nullptr;
             count < most_frames && (frame = frames_.next()) != nullptr; ++count) {
            last_seen_ = *frame->seen.time;
            keep(traffic_->take(*frame), packets);
            while (keep(traffic_->release(), packets)) {
            }
        }
        if (!frames_.problem().empty()) {
            throw Error(
                fmt::format("cannot go on capturing on {}: {}", context_.name, frames_.problem()));
        }
        // A flood of other traffic must not keep the caller here.
        return count != 0 && (!packets.empty() || last_seen_ < std::chrono::system_clock::now() -
                                                                   10 * capture_patience);
    }

    void finish(std::vector<ReceivedPacket>& packets) override {
        if (std::exchange(has_finished_, true)) {
            return;
        }
        const CaptureTime end = std::chrono::system_clock::now();
        std::this_thread::sleep_for(10 * capture_patience);
        while (read(packets) && last_seen_ < end) {
        }
        while (keep(traffic_->drain(), packets)) {
        }
    }

    [[nodiscard]] std::string name() const override { return context_.name; }

    [[nodiscard]] std::uint64_t drops() const override {
        pcap_stat counters{};
        ::pcap_stats(frames_.handle(), &counters);
        return std::uint64_t{counters.ps_drop} + counters.ps_ifdrop + unreported_losses_;
    }

    void on_finding(Recording::FindingHandler handler) override { handler_ = std::move(handler); }
    [[nodiscard]] std::vector<SkippedTraffic> skipped() const override { return notes_.skipped(); }
    [[nodiscard]] std::vector<std::string> hints() const override { return notes_.hints(); }

private:
    /// Only the kernel knows a frame's direction and VLAN.
    void filter_in_kernel(const std::string& expression) {
        bpf_program code{};
        const bool is_set = ::pcap_compile(frames_.handle(), &code, expression.c_str(), 1,
                                           PCAP_NETMASK_UNKNOWN) == 0 &&
                            ::pcap_setfilter(frames_.handle(), &code) == 0;
        ::pcap_freecode(&code);
        if (!is_set) {
            throw Error(fmt::format("the filter '{}' cannot be used: {}", expression,
                                    ::pcap_geterr(frames_.handle())));
        }
    }

    void report(const CaptureFinding& finding) {
        if (handler_) {
            handler_(finding);
        } else if (info(finding.rule).severity == Severity::error) {
            ++unreported_losses_;
        }
    }

    bool keep(const Packet* packet, std::vector<ReceivedPacket>& packets) const {
        if (packet != nullptr) {
            packets.push_back({packet->time.value_or(last_seen_), packet->flow,
                               Buffer(packet->payload.begin(), packet->payload.end()),
                               packet->cut_short});
        }
        return packet != nullptr;
    }

    InputOptions options_;
    BlockRecogniser recogniser_;
    ReadingNotes notes_;
    ReadContext context_;
    LibpcapFrames frames_;
    std::optional<CaptureTraffic> traffic_;
    Recording::FindingHandler handler_;
    CaptureTime last_seen_;
    std::uint64_t unreported_losses_ = 0;
    bool has_finished_ = false;
};

}  // namespace
}  // namespace io_detail

std::unique_ptr<Receiver> open_feed(const NetworkAddress& address, const InputOptions& options,
                                    Framing framing) {
    if (!address.is_capture) {
        return open_receiver(address, framing);
    }
    if (framing != Framing::blocks) {
        throw Error(to_string(address) + " can carry only ASTERIX");
    }
    return std::make_unique<io_detail::InterfaceCapture>(address, options);
}

}  // namespace northmark
