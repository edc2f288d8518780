#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "harness/io/network/sender.hpp"
#include "harness/replay/pacing/clock.hpp"
#include "harness/replay/pacing/schedule.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"
#include "northmark/codec/block.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark::testing {

struct RecordedPacket {
    std::optional<Duration> time;  ///< Since 1970.
    std::string hex = "00";
    std::optional<Flow> flow;
};

inline std::unique_ptr<PacketSource> source_of_listed(const std::vector<RecordedPacket>& packets) {
    auto list = std::make_unique<PacketList>(std::vector<Buffer>{});
    for (const RecordedPacket& packet : packets) {
        list->add({octets(packet.hex), std::optional<CaptureTime>(packet.time), packet.flow});
    }
    return list;
}

inline std::unique_ptr<Schedule> schedule_of(const std::vector<RecordedPacket>& packets,
                                             const ScheduleOptions& options = {}) {
    return std::make_unique<Schedule>([packets] { return source_of_listed(packets); }, options);
}

inline std::vector<ScheduledPacket> drain(ScheduledSource& source) {
    std::vector<ScheduledPacket> packets;
    for (ScheduledPacket packet; source.next(packet);) {
        packets.push_back(packet);
    }
    return packets;
}

inline const Edition* newest_edition_of(const Block& block) {
    return built_in_catalog().newest(block.category());
}

/// Jumps to each deadline, and past it by `overshoot`.
class JumpingClock final : public ReplayClock {
public:
    explicit JumpingClock(Duration overshoot = {}) : overshoot_(overshoot) {}

    [[nodiscard]] CaptureTime now() const override { return CaptureTime{now_.load()}; }
    void wait_until(CaptureTime deadline, const std::stop_token& /*stop*/) override {
        if (deadline > now()) {
            now_ = deadline.time_since_epoch() + overshoot_;
        }
    }

private:
    Duration overshoot_;
    std::atomic<Duration> now_{Duration{0}};
};

/// Keeps what it is given. It refuses the payload `ee`, and `cc` closes it.
class NotingSender final : public Sender {
public:
    explicit NotingSender(std::string name = "fake") : name_(std::move(name)) {}

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& /*stop*/) override {
        SendResult result;
        for (const Bytes payload : payloads) {
            const std::string hex = to_hex(payload);
            if (hex == "ee" || hex == "cc") {
                result.error = std::make_error_code(std::errc::message_size);
                result.closed = hex == "cc";
                break;
            }
            sent.push_back(hex);
            ++result.sent;
        }
        return result;
    }

    [[nodiscard]] std::string name() const override { return name_; }

    std::vector<std::string> sent;

private:
    std::string name_;
};

}  // namespace northmark::testing
