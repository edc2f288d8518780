#pragma once

#include <functional>
#include <stop_token>
#include <system_error>

#include "harness/replay/pacing/clock.hpp"
#include "harness/replay/pacing/scheduled_packet.hpp"
#include "harness/replay/statistics.hpp"

namespace northmark {

/// What became of one packet.
struct Departure {
    const ScheduledPacket& packet;  ///< Valid during the call.
    CaptureTime time;               ///< Just before it was handed to the kernel.
    std::error_code error;          ///< Why it was not sent, if it was not.
};

struct PacerOptions {
    CaptureTime start;  ///< A packet leaves at `start` plus its due time.
    std::stop_token stop;
    /// Called by the thread that sends, one call at a time, so it delays the packets that follow.
    std::function<void(const Departure&)> observer;
    /// The replay ends when this many pipes or connections have broken. Until then the other
    /// destinations go on, and the packets for a broken one count as send errors.
    std::size_t fatal_closes = 1;
    /// Let a second thread send what the first is late for. On a virtual machine, a processor that
    /// has slept now and then wakes milliseconds late, but seldom two at once.
    bool has_standby = false;
};

/// How far ahead to put `PacerOptions::start`, so that reading has a head start.
inline constexpr Duration replay_lead_time = std::chrono::milliseconds{20};

/// Sends each packet to its destination against an absolute deadline, those that are due together
/// in one batch. Sending takes the calling thread; `packets` is read ahead in another. Ends with
/// the input, or on a stop or an interrupt. If the input throws `Error`, all before it is sent,
/// and the statistics hold the message.
[[nodiscard]] ReplayStatistics pace(ScheduledSource& packets, ReplayClock& clock,
                                    const PacerOptions& options);

}  // namespace northmark
