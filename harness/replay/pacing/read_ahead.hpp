#pragma once

#include <atomic>
#include <exception>
#include <span>
#include <thread>
#include <vector>

#include "harness/replay/pacing/scheduled_packet.hpp"

namespace northmark {

/// Reads a source in a thread of its own into a bounded ring, for one consumer at a time.
///
/// Neither side locks or wakes the other, as a wake-up would cost the sending thread microseconds
/// and might put the reader on its processor. Each takes short naps instead.
class ScheduleReadAhead {
public:
    explicit ScheduleReadAhead(ScheduledSource& source);
    ~ScheduleReadAhead();

    /// The next packets. Empty at the end of the input, on a stop and on an interrupt.
    [[nodiscard]] std::span<const ScheduledPacket> wait(const std::stop_token& stop);

    /// As `wait`, but empty if none has been read yet.
    [[nodiscard]] std::span<const ScheduledPacket> ready() const;

    /// The first `count` packets of the last `wait` are done with.
    void release(std::size_t count);

    /// At the end of the input: throws what the source threw, if anything.
    void rethrow_failure() const;

private:
    static constexpr std::size_t cache_line = 64;

    /// Totals since the start. Each is written by one thread only.
    struct alignas(cache_line) Progress {
        std::atomic<std::size_t> packets{0};
        std::atomic<std::size_t> octets{0};

        void advance(std::size_t more_packets, std::size_t more_octets);
    };

    void fill(ScheduledSource& source, const std::stop_token& stop);
    [[nodiscard]] bool is_full() const;

    Progress read_;
    Progress released_;
    std::vector<ScheduledPacket> ring_;
    std::atomic<bool> ended_{false};
    std::exception_ptr failure_;
    std::jthread reader_;
};

}  // namespace northmark
