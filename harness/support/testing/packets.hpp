#pragma once

#include <vector>

#include "harness/support/packet.hpp"

namespace northmark::testing {

class PacketList : public PacketSource {
public:
    struct Entry {
        Buffer payload;
        std::optional<CaptureTime> time;
        std::optional<Flow> flow;
    };

    /// Payloads as packets, numbered from 1 and a second apart from `start` on.
    explicit PacketList(std::vector<Buffer> payloads, CaptureTime start = {}) {
        for (Buffer& payload : payloads) {
            add({std::move(payload), start + std::chrono::seconds{entries_.size()}});
        }
    }

    void add(Entry entry) { entries_.push_back(std::move(entry)); }

    const Packet* next() override {
        if (packet_.number == entries_.size()) {
            return nullptr;
        }
        const Entry& entry = entries_[packet_.number++];
        packet_.time = entry.time;
        packet_.payload = entry.payload;
        packet_.flow = entry.flow;
        return &packet_;
    }

private:
    std::vector<Entry> entries_;
    Packet packet_;
};

}  // namespace northmark::testing
