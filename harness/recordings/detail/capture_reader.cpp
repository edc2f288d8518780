#include "harness/recordings/detail/capture_traffic.hpp"
#include "harness/recordings/detail/pcap_file.hpp"
#include "harness/recordings/detail/pcapng_file.hpp"
#include "harness/recordings/detail/readers.hpp"

namespace northmark::detail {
namespace {

template <typename File>
class CaptureReader final : public PacketSource {
public:
    CaptureReader(InputWindow& input, const ReadContext& context)
        : traffic_(context), file_(input, traffic_.ordered_context()) {}

    const Packet* next() override {
        while (!has_read_all_) {
            if (const Packet* packet = traffic_.release()) {
                return packet;
            }
            const Frame* frame = file_.next();
            has_read_all_ = frame == nullptr;
            if (const Packet* packet = has_read_all_ ? nullptr : traffic_.take(*frame)) {
                return packet;
            }
        }
        return traffic_.drain();
    }

private:
    CaptureTraffic traffic_;
    File file_;
    bool has_read_all_ = false;
};

}  // namespace

Reader read_capture(Container container, InputWindow& input, const ReadContext& context) {
    if (container == Container::pcapng) {
        return std::make_unique<CaptureReader<PcapngFile>>(input, context);
    }
    return std::make_unique<CaptureReader<PcapFile>>(input, context);
}

}  // namespace northmark::detail
