#pragma once

#include <vector>

#include "harness/core/packet.hpp"

namespace northmark::testing {

/// Payloads as packets, numbered from 1.
class SentPackets : public PacketSource {
public:
    explicit SentPackets(std::vector<Buffer> payloads) : payloads_(std::move(payloads)) {}

    const Packet* next() override {
        if (packet_.number == payloads_.size()) {
            return nullptr;
        }
        packet_.payload = payloads_[packet_.number++];
        return &packet_;
    }

private:
    std::vector<Buffer> payloads_;
    Packet packet_;
};

}  // namespace northmark::testing
