#pragma once

#include "harness/generate/traffic.hpp"

namespace northmark::generate_detail {

struct PreparedPacket {
    CaptureTime time;
    Buffer payload;
    std::optional<Flow> flow;
    std::optional<FaultLabel> label;  ///< Its packet number is set later.
};

using PreparedPackets = std::vector<PreparedPacket>;

/// Packets that are made beforehand, put in order of time.
class PreparedTraffic : public GeneratedTraffic {
public:
    explicit PreparedTraffic(PreparedPackets packets);

    const Packet* next() override;

private:
    PreparedPackets packets_;
    Packet packet_;
};

}  // namespace northmark::generate_detail
