#include "harness/scenario/run/transmission.hpp"

#include <fmt/core.h>

#include "harness/replay/pacing/pacer.hpp"

namespace northmark::scenarios {
namespace {

/// Gives each packet its channel's sender. Files have been written already.
class Addresser final : public ScheduledSource {
public:
    Addresser(RunInput& input, Wiring& wiring, InputProgress& progress)
        : input_(input), wiring_(wiring), progress_(progress) {}

    bool next(ScheduledPacket& packet) override {
        while (input_.next(packet)) {
            packet.destination = wiring_[packet.stream].sender.get();
            if (packet.destination != nullptr) {
                progress_.last_due.store(packet.due, std::memory_order_relaxed);
                return true;
            }
        }
        progress_.is_read = true;
        return false;
    }

private:
    RunInput& input_;
    Wiring& wiring_;
    InputProgress& progress_;
};

/// Distinguishes the harness's lateness from the system's back pressure.
class DepartureLog {
public:
    DepartureLog(const Scenario& scenario, const Journal& journal, const ReplayClock& clock,
                 CaptureTime start)
        : scenario_(scenario), journal_(journal), clock_(clock), start_(start) {}

    void note(const Departure& departure) {
        const ScheduledPacket& packet = departure.packet;
        const Channel& channel = scenario_.channels[packet.stream];
        const bool is_stream = channel.is_byte_stream();
        if (departure.error) {
            if (is_stream) {
                result.failure = "the system closed " + channel.name;
            } else {
                result.error = fmt::format("the harness cannot send on {}: {}", channel.name,
                                           departure.error.message());
            }
            return;
        }
        const Duration time = departure.time - start_;
        if (packet.paced) {
            note_lateness(time - packet.due);
        }
        const Duration own_wait = journal_.senders_wait() - known_wait_;
        known_wait_ += own_wait;
        if (is_stream && departure.time != last_batch_) {
            excused_ += clock_.now() - departure.time - own_wait;
            result.held_back = std::max(result.held_back, excused_);
        }
        last_batch_ = departure.time;
    }

    Transmission result;

private:
    void note_lateness(Duration lateness) {
        if (lateness < std::chrono::milliseconds{1}) {
            excused_ = Duration{0};
        }
        result.last_lateness = lateness;
        result.lateness = std::max(result.lateness, lateness - excused_);
        burst_ = lateness - excused_ > std::chrono::milliseconds{1} ? burst_ + 1 : 0;
        result.longest_burst = std::max(result.longest_burst, burst_);
    }

    const Scenario& scenario_;
    const Journal& journal_;
    const ReplayClock& clock_;
    CaptureTime start_;
    CaptureTime last_batch_;
    Duration excused_{0};  ///< Spent writing to streams since the last packet that was on time.
    Duration known_wait_{0};
    std::uint64_t burst_ = 0;
};

}  // namespace

Transmission transmit(const Scenario& scenario, RunInput& input, Wiring& wiring,
                      const Journal& journal, ReplayClock& clock, CaptureTime start,
                      InputProgress& progress, const std::stop_token& stop) {
    Addresser packets(input, wiring, progress);
    DepartureLog log(scenario, journal, clock, start);
    const auto observer = [&](const Departure& departure) {
        log.note(departure);
        progress.last_departure.store(departure.time, std::memory_order_relaxed);
    };
    const ReplayStatistics statistics =
        pace(packets, clock, {.start = start, .stop = stop, .observer = observer});
    if (!statistics.input_error.empty()) {
        log.result.error = statistics.input_error;
    }
    log.result.is_complete = statistics.end == ReplayEnd::complete;
    return log.result;
}

}  // namespace northmark::scenarios
