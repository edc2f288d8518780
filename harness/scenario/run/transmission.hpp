#pragma once

#include "harness/scenario/run/input.hpp"
#include "harness/scenario/run/wiring.hpp"

namespace northmark::scenarios {

/// How the sending went.
struct Transmission {
    /// The most that a packet left late, less the time that the system kept the harness waiting.
    Duration lateness{0};
    Duration last_lateness{0};        ///< Of the last packet, whoever's fault it was.
    Duration held_back{0};            ///< The longest that a pipe or a connection took no input.
    std::uint64_t longest_burst = 0;  ///< Of packets that left together to make up for lateness.
    std::string failure;              ///< The system closed its input.
    std::string failure_details;
    bool is_complete = false;  ///< Every packet has left.
    std::string error;
};

/// How far the reading of the input has come. Any thread may look.
struct InputProgress {
    std::atomic<Duration> last_due{Duration{0}};
    std::atomic<bool> is_read = false;
    std::atomic<CaptureTime> last_departure{CaptureTime{}};
};

/// Sends all of `input`, which has begun. Ends early on a stop.
[[nodiscard]] Transmission transmit(const Scenario& scenario, RunInput& input, Wiring& wiring,
                                    const Journal& journal, ReplayClock& clock, CaptureTime start,
                                    InputProgress& progress, const std::stop_token& stop);

}  // namespace northmark::scenarios
