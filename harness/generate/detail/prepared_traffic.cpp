#include "harness/generate/detail/prepared_traffic.hpp"

#include <algorithm>

namespace northmark::generate_detail {

PreparedTraffic::PreparedTraffic(PreparedPackets packets) : packets_(std::move(packets)) {
    std::ranges::stable_sort(packets_, {}, &PreparedPacket::time);
    for (std::size_t index = 0; index < packets_.size(); ++index) {
        if (const auto& label = packets_[index].label) {
            labels.push_back(*label);
            labels.back().packet = index + 1;
        }
    }
}

const Packet* PreparedTraffic::next() {
    if (packet_.number == packets_.size()) {
        return nullptr;
    }
    const PreparedPacket& prepared = packets_[packet_.number++];
    packet_.time = prepared.time;
    packet_.payload = prepared.payload;
    packet_.flow = prepared.flow;
    return &packet_;
}

}  // namespace northmark::generate_detail
