#include "harness/scenario/run/transmission.hpp"

#include <fmt/core.h>

#include "harness/replay/pacing/pacer.hpp"

namespace northmark::scenarios {
namespace {

/// Gives each packet its channel's sender. Files have been written already.
class Addresser final : public ScheduledSource {
public:
    Addresser(RunInput& input, Wiring& wiring) : input_(input), wiring_(wiring) {}

    bool next(ScheduledPacket& packet) override {
        while (input_.next(packet)) {
            packet.destination = wiring_[packet.stream].sender.get();
            if (packet.destination != nullptr) {
                return true;
            }
        }
        return false;
    }

private:
    RunInput& input_;
    Wiring& wiring_;
};

/// Logs each departure, and tells the harness's lateness from the system's back pressure.
class DepartureLog {
public:
    DepartureLog(const Scenario& scenario, const ReplayClock& clock, Evidence& evidence)
        : scenario_(scenario), clock_(clock), evidence_(evidence) {}

    void note(const Departure& departure) {
        const ScheduledPacket& packet = departure.packet;
        const Channel& channel = scenario_.channels[packet.stream];
        const bool is_stream = channel.is_byte_stream();
        if (departure.error) {
            std::string& reason = is_stream ? result.failure : result.error;
            reason = fmt::format("{} {}: {}",
                                 is_stream ? "the system closed" : "the harness cannot send on",
                                 channel.name, departure.error.message());
            return;
        }
        const Duration time = departure.time - evidence_.start;
        if (packet.paced) {
            note_lateness(time - packet.due);
        }
        if (is_stream && departure.time != last_batch_) {
            excused_ += clock_.now() - departure.time;
            result.held_back = std::max(result.held_back, excused_);
        }
        last_batch_ = departure.time;
        evidence_.channels[packet.stream].keep({time, packet.payload}, scenario_.kept_bytes);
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
    const ReplayClock& clock_;
    Evidence& evidence_;
    CaptureTime last_batch_;
    Duration excused_{0};  ///< Spent writing to streams since the last packet that was on time.
    std::uint64_t burst_ = 0;
};

}  // namespace

Transmission transmit(const Scenario& scenario, RunInput& input, Wiring& wiring, ReplayClock& clock,
                      const std::stop_token& stop, Evidence& evidence) {
    Addresser packets(input, wiring);
    DepartureLog log(scenario, clock, evidence);
    const auto observer = [&log](const Departure& departure) { log.note(departure); };
    const ReplayStatistics statistics =
        pace(packets, clock, {.start = evidence.start, .stop = stop, .observer = observer});
    if (!statistics.input_error.empty()) {
        log.result.error = statistics.input_error;
    }
    log.result.packets = statistics.packets;
    return log.result;
}

}  // namespace northmark::scenarios
