#include "harness/replay/pacer.hpp"

#include <algorithm>
#include <cassert>
#include <vector>

#include "harness/core/error.hpp"
#include "harness/core/interrupt.hpp"
#include "harness/network/sender.hpp"
#include "harness/replay/read_ahead.hpp"

namespace northmark {
namespace {

class Pacer {
public:
    Pacer(ReplayClock& clock, const PacerOptions& options) : clock_(clock), options_(options) {
        batch_.reserve(largest_batch);
    }

    ReplayStatistics run(ScheduledSource& packets) {
        ScheduleReadAhead queue(packets);
        while (statistics_.end == ReplayEnd::complete) {
            const std::span<const ScheduledPacket> ready = queue.wait(options_.stop);
            if (must_stop()) {
                statistics_.end = ReplayEnd::stopped;
            } else if (ready.empty()) {
                note_input_error(queue);
                break;
            } else {
                queue.release(send_when_due(ready));
            }
        }
        return std::move(statistics_);
    }

private:
    static constexpr std::size_t largest_batch = 64;

    [[nodiscard]] bool must_stop() const { return options_.stop.stop_requested() || interrupted(); }

    [[nodiscard]] CaptureTime deadline_of(const ScheduledPacket& packet) const {
        const CaptureTime due = options_.start + packet.due;
        return packet.paced ? due : std::max(due, last_unpaced_departure_ + packet.pause);
    }

    /// Waits for the first packet's deadline. Returns how many it has dealt with.
    std::size_t send_when_due(std::span<const ScheduledPacket> ready) {
        Sender* destination = ready.front().destination;
        assert(destination != nullptr);
        clock_.wait_until(deadline_of(ready.front()), options_.stop);
        const CaptureTime now = clock_.now();
        batch_.clear();
        for (const ScheduledPacket& packet : ready) {
            if (batch_.size() == largest_batch || packet.destination != destination ||
                deadline_of(packet) > now || (!batch_.empty() && packet.pause > Duration{0})) {
                break;
            }
            batch_.emplace_back(packet.payload);
        }
        if (batch_.empty()) {
            return 0;
        }
        const SendResult result = destination->send(batch_, options_.stop);
        for (const ScheduledPacket& packet : ready.first(result.sent)) {
            note_sent(packet, now);
        }
        if (!result.error || result.error == std::errc::operation_canceled) {
            return result.sent;
        }
        note_unsent(ready[result.sent], now, result);
        return result.sent + 1;
    }

    void note_sent(const ScheduledPacket& packet, CaptureTime time) {
        ++statistics_.packets;
        statistics_.octets += packet.payload.size();
        statistics_.first_departure = statistics_.first_departure.value_or(time);
        statistics_.last_departure = time;
        if (packet.paced) {
            statistics_.lateness.add(time - deadline_of(packet));
        } else {
            last_unpaced_departure_ = time;
        }
        if (options_.observer) {
            options_.observer({.packet = packet, .time = time});
        }
    }

    void note_unsent(const ScheduledPacket& packet, CaptureTime time, const SendResult& result) {
        ++statistics_.send_errors[packet.destination->name() + ": " + result.error.message()];
        if (result.closed && options_.end_when_closed) {
            statistics_.end = ReplayEnd::destination_closed;
        }
        if (options_.observer) {
            options_.observer({.packet = packet, .time = time, .error = result.error});
        }
    }

    void note_input_error(const ScheduleReadAhead& queue) {
        try {
            queue.rethrow_failure();
        } catch (const Error& error) {
            statistics_.end = ReplayEnd::input_failed;
            statistics_.input_error = error.what();
        }
    }

    ReplayClock& clock_;
    const PacerOptions& options_;
    ReplayStatistics statistics_;
    CaptureTime last_unpaced_departure_;
    std::vector<Bytes> batch_;
};

}  // namespace

ReplayStatistics pace(ScheduledSource& packets, ReplayClock& clock, const PacerOptions& options) {
    return Pacer(clock, options).run(packets);
}

}  // namespace northmark
