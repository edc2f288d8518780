#pragma once

#include "harness/io/blocks/record_clock.hpp"
#include "harness/io/containers/detection.hpp"
#include "harness/io/containers/readers.hpp"

namespace northmark::io_detail {

/// One input, unpacked, with the reader of its container.
class OpenInput {
public:
    /// `container` is found from the content when absent.
    OpenInput(std::unique_ptr<OctetStream> stream, std::optional<Container> container,
              ReadContext context);
    OpenInput(const OpenInput&) = delete;
    OpenInput& operator=(const OpenInput&) = delete;

    [[nodiscard]] const Detection& detection() const { return detection_; }

    /// Only if a container was found, and not again once it has given null.
    const Packet* next() {
        const Packet* packet = packets_->next();
        if (packet == nullptr) {
            finish();
        }
        return packet;
    }

    [[nodiscard]] std::shared_ptr<const Buffer> buffer_of(Bytes payload) const {
        return input_.buffer_of(payload);
    }

private:
    void finish() const;

    ReadContext context_;
    InputWindow input_;
    Detection detection_;
    Reader reader_;
    std::optional<RecordClock> clock_;
    PacketSource* packets_ = nullptr;
};

}  // namespace northmark::io_detail
