#pragma once

#include <functional>

#include "harness/generate/traffic.hpp"
#include "northmark/codec/edition.hpp"

namespace northmark::generate_detail {

struct PreparedPacket {
    CaptureTime time;
    Buffer payload;
    std::optional<Flow> flow;
    std::optional<FaultLabel> label;  ///< Its packet number is set later.
};

using PreparedPackets = std::vector<PreparedPacket>;

/// Whether a fault of that rule id and requirement is to be planted. The requirement may be null.
using IsFaultWanted = std::function<bool(std::string_view, const Requirement*)>;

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
