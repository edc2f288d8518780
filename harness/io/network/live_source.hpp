#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "harness/io/network/receiver.hpp"
#include "harness/support/packet.hpp"

namespace northmark {

struct LiveOptions {
    std::optional<Duration> duration;    ///< Counted from when every TCP client is connected.
    std::optional<std::uint64_t> count;  ///< Of packets, over all feeds.
    /// Called from `next` before it waits, and about ten times a second in any case: the moment to
    /// flush output.
    std::function<void()> on_wait;
    bool reconnects = false;  ///< TCP clients connect again when their server has closed.
};

/// The packets of live feeds, numbered from 1 as they arrive; `Packet::input` is the index of the
/// receiver. It ends at a limit, on `stop`, on an interrupt, or when every feed has ended. What
/// had arrived by then is still delivered, up to the count.
class LiveSource final : public PacketSource {
public:
    explicit LiveSource(std::vector<std::unique_ptr<Receiver>> receivers, LiveOptions options = {});

    /// The first call connects the TCP clients.
    const Packet* next() override;

    /// The only call that another thread may make.
    void stop();

    [[nodiscard]] std::size_t feed_count() const { return feeds_.size(); }
    [[nodiscard]] bool has_reached_count() const { return packet_.number == options_.count; }
    [[nodiscard]] const Receiver& receiver(std::size_t feed) const;

    /// The datagrams of a feed that the kernel discarded, up to the end of listening.
    [[nodiscard]] std::uint64_t drops(std::size_t feed) const;

private:
    struct Feed {
        std::unique_ptr<Receiver> receiver;
        std::optional<std::uint64_t> final_drops;
    };
    struct Arrival {
        ReceivedPacket packet;
        std::uint32_t feed = 0;
    };

    void start();
    void refill();
    [[nodiscard]] bool is_over() const;
    bool read_feed(std::uint32_t feed, CaptureTime up_to);
    void queue_received(std::uint32_t feed);
    void wait_for_data();
    void end();

    std::vector<Feed> feeds_;
    LiveOptions options_;
    std::stop_source stop_;
    FileDescriptor stop_event_;
    std::optional<std::chrono::steady_clock::time_point> started_;
    CaptureTime last_call_;  ///< Of `on_wait`.
    bool ended_ = false;
    std::vector<ReceivedPacket> received_;
    std::vector<Arrival> arrivals_;
    std::size_t delivered_ = 0;
    Packet packet_;
};

}  // namespace northmark
