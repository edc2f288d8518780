#pragma once

#include <vector>

#include "harness/core/packet.hpp"

namespace northmark::testing {

/// Payloads as packets, numbered from 1 and a second apart from `start` on.
class PacketList : public PacketSource {
public:
    explicit PacketList(std::vector<Buffer> payloads, CaptureTime start = {})
        : payloads_(std::move(payloads)), start_(start) {}

    const Packet* next() override {
        if (packet_.number == payloads_.size()) {
            return nullptr;
        }
        packet_.time = start_ + std::chrono::seconds{packet_.number};
        packet_.payload = payloads_[packet_.number++];
        return &packet_;
    }

private:
    std::vector<Buffer> payloads_;
    CaptureTime start_;
    Packet packet_;
};

}  // namespace northmark::testing
