#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "harness/replay/pacing/recorded_timeline.hpp"
#include "harness/replay/pacing/scheduled_packet.hpp"
#include "harness/support/packet.hpp"

namespace northmark {

enum class Pace : std::uint8_t {
    recorded,    ///< The recording's gaps, divided by `speed`.
    fixed_rate,  ///< `rate` packets a second.
    max,         ///< As fast as they can be sent.
};

struct ScheduleOptions {
    Pace pace = Pace::recorded;
    double speed = 1;
    double rate = 1;
    std::optional<Duration> max_gap;  ///< The longest wait for a recorded gap, after `speed`.
    std::uint64_t loops = 1;          ///< 0 for no end.
    /// From a loop's last packet to the next one's first. Without it, the loop's mean gap.
    std::optional<Duration> pause;
    Duration at{0};  ///< When the first packet is due.

    // Copied into each packet.
    Sender* destination = nullptr;
    std::uint32_t stream = 0;
};

/// Gives a recording from its beginning, once for each loop.
using OpenPackets = std::function<std::unique_ptr<PacketSource>()>;

/// Gives each packet of a recording its due time. It looks at no clock.
class Schedule final : public ScheduledSource {
public:
    /// Reads the first packet, so that a slow or faulty input shows before the replay starts.
    /// Throws `Error` on a speed or rate that is not above 0.
    Schedule(OpenPackets open, const ScheduleOptions& options);

    /// At `Pace::recorded`, a packet without a time goes with the one before it.
    bool next(ScheduledPacket& packet) override;

    [[nodiscard]] std::uint64_t finished_loops() const { return loop_ - 1; }

    /// From the earliest time stamp to the latest, of the first loop. Empty without time stamps.
    [[nodiscard]] std::optional<Duration> recorded_span() const;
    /// How long all loops so far should take by that span. Empty where the recorded pace is not
    /// kept.
    [[nodiscard]] std::optional<Duration> expected_duration() const;

private:
    [[nodiscard]] const Packet* start_next_loop();
    [[nodiscard]] Duration time_into_loop(const Packet& packet);
    [[nodiscard]] Duration pause_between_loops() const;

    OpenPackets open_;
    ScheduleOptions options_;
    std::unique_ptr<PacketSource> source_;
    const Packet* first_packet_ = nullptr;
    RecordedTimeline timeline_;
    std::uint64_t loop_ = 1;
    std::uint64_t packets_in_loop_ = 0;
    Duration loop_start_;
    Duration last_due_;
    Duration pauses_{0};
    std::optional<std::pair<CaptureTime, CaptureTime>> span_;
};

}  // namespace northmark
