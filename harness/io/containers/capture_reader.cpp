#include "harness/io/containers/libpcap_file.hpp"
#include "harness/io/containers/pcap_file.hpp"
#include "harness/io/containers/pcapng_file.hpp"
#include "harness/io/containers/readers.hpp"
#include "harness/io/packets/capture_traffic.hpp"

namespace northmark::io_detail {
namespace {

template <typename File>
class CaptureReader final : public PacketSource {
public:
    CaptureReader(InputWindow& input, const ReadContext& context)
        : traffic_(context), file_(input, traffic_.ordered_context()) {}

    const Packet* next() override {
        if (!traffic_.is_idle() || has_read_all_) [[unlikely]] {
            return next_with_care();
        }
        const Frame* frame = file_.next();
        const Packet* packet = frame != nullptr ? traffic_.take_commonest(*frame) : nullptr;
        if (packet == nullptr) [[unlikely]] {
            packet = take(frame);
        }
        return packet != nullptr ? packet : next_with_care();
    }

private:
    /// `frame` is null at the end of the file.
    [[gnu::noinline]] const Packet* take(const Frame* frame) {
        has_read_all_ = frame == nullptr;
        return has_read_all_ ? nullptr : traffic_.take(*frame);
    }

    [[gnu::noinline]] const Packet* next_with_care() {
        while (!has_read_all_) {
            const Packet* packet = traffic_.release();
            packet = packet != nullptr ? packet : take(file_.next());
            if (packet != nullptr) {
                return packet;
            }
        }
        return traffic_.drain();
    }

    CaptureTraffic traffic_;
    File file_;
    bool has_read_all_ = false;
};

}  // namespace

Reader read_capture(Container container, InputWindow& input, const ReadContext& context) {
    if (container == Container::pcapng) {
        return std::make_unique<CaptureReader<PcapngFile>>(input, context);
    }
    if (input.fill(8) && is_old_pcap_dialect(input.view())) {
        return std::make_unique<CaptureReader<LibpcapFile>>(input, context);
    }
    return std::make_unique<CaptureReader<PcapFile>>(input, context);
}

}  // namespace northmark::io_detail
