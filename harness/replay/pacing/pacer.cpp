#include "harness/replay/pacing/pacer.hpp"

#include <algorithm>
#include <cassert>
#include <exception>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "harness/io/network/sender.hpp"
#include "harness/replay/pacing/read_ahead.hpp"
#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark {
namespace {

/// A later fault may have cut the payload short.
bool is_split(const ScheduledPacket& packet) {
    return packet.split_at != 0 && packet.split_at < packet.payload.size();
}

class Pacer {
public:
    Pacer(ScheduledSource& packets, ReplayClock& clock, const PacerOptions& options)
        : clock_(clock), options_(options), queue_(packets) {
        batch_.reserve(largest_batch);
    }

    ReplayStatistics run() {
        std::jthread standby;
        if (options_.has_standby) {
            standby = std::jthread([this](const std::stop_token& stop) { stand_by(stop); });
        }
        while (const auto deadline = send_all_that_is_due()) {
            clock_.wait_until(*deadline, options_.stop);
        }
        standby = {};
        if (standby_failure_) {
            std::rethrow_exception(standby_failure_);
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

    [[nodiscard]] bool is_over() const {
        return statistics_.end != ReplayEnd::complete || standby_failure_;
    }

    /// Returns the next deadline, or nothing at the end of the replay.
    std::optional<CaptureTime> send_all_that_is_due() {
        const std::scoped_lock lock(turn_);
        while (!is_over()) {
            const std::span<const ScheduledPacket> ready = queue_.wait(options_.stop);
            if (must_stop()) {
                statistics_.end = ReplayEnd::stopped;
            } else if (ready.empty()) {
                note_input_error();
                break;
            } else if (const CaptureTime now = clock_.now(); deadline_of(ready.front()) <= now) {
                queue_.release(send_batch(ready, now));
            } else {
                return deadline_of(ready.front());
            }
        }
        return std::nullopt;
    }

    void stand_by(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            const auto next_look = send_overdue_batch();
            if (!next_look) {
                return;
            }
            clock_.doze_until(*next_look, stop);
        }
    }

    /// The standby's turn. Returns when it should look again, or nothing at the end of the replay.
    std::optional<CaptureTime> send_overdue_batch() {
        // The first thread is the more exact, and gets this long to do its job.
        constexpr Duration grace = std::chrono::microseconds{20};
        constexpr Duration shortest_rest = std::chrono::microseconds{150};
        const std::scoped_lock lock(turn_);
        if (is_over() || must_stop()) {
            return std::nullopt;
        }
        const CaptureTime now = clock_.now();
        if (const auto ready = queue_.ready();
            !ready.empty() && deadline_of(ready.front()) + grace <= now) {
            try {
                queue_.release(send_batch(ready, now));
            } catch (...) {
                standby_failure_ = std::current_exception();
            }
        }
        const auto ready = queue_.ready();
        return std::max(now + shortest_rest,
                        ready.empty() ? now : deadline_of(ready.front()) + grace);
    }

    /// The first packet is due. Returns how many it has dealt with.
    std::size_t send_batch(std::span<const ScheduledPacket> ready, CaptureTime now) {
        Sender* destination = ready.front().destination;
        assert(destination != nullptr);
        batch_.clear();
        for (const ScheduledPacket& packet : ready) {
            if (batch_.size() == largest_batch || packet.destination != destination ||
                deadline_of(packet) > now ||
                (!batch_.empty() &&
                 (packet.pause > Duration{0} || is_split(packet) || is_split(ready.front())))) {
                break;
            }
            batch_.emplace_back(packet.payload);
        }
        const SendResult result =
            is_split(ready.front())
                ? destination->send_split(batch_.front(), ready.front().split_at, options_.stop)
                : destination->send(batch_, options_.stop);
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
        if (result.closed && closed_.insert(packet.destination).second &&
            closed_.size() >= options_.fatal_closes) {
            statistics_.end = ReplayEnd::destination_closed;
        }
        if (options_.observer) {
            options_.observer({.packet = packet, .time = time, .error = result.error});
        }
    }

    void note_input_error() {
        try {
            queue_.rethrow_failure();
        } catch (const Error& error) {
            statistics_.end = ReplayEnd::input_failed;
            statistics_.input_error = error.what();
        }
    }

    ReplayClock& clock_;
    const PacerOptions& options_;

    std::mutex turn_;  ///< Guards all below. Nobody holds it while waiting for a deadline.
    ScheduleReadAhead queue_;
    std::exception_ptr standby_failure_;
    ReplayStatistics statistics_;
    CaptureTime last_unpaced_departure_;
    std::vector<Bytes> batch_;
    std::set<const Sender*> closed_;
};

}  // namespace

ReplayStatistics pace(ScheduledSource& packets, ReplayClock& clock, const PacerOptions& options) {
    return Pacer(packets, clock, options).run();
}

}  // namespace northmark
