#pragma once

#include <functional>
#include <stop_token>

#include "harness/replay/pacing/clock.hpp"

namespace northmark::scenarios {

enum class Waited : std::uint8_t { done, system_ended, timed_out, stopped };

/// Waits for a step of a run, and meanwhile for all that ends the run. Every wait throws `Error`
/// on an interrupt.
class Supervisor {
public:
    /// How often a condition is looked at.
    static constexpr Duration period = std::chrono::milliseconds{5};

    explicit Supervisor(const ReplayClock& clock) : clock_(clock) {}

    Waited wait_for(const std::function<bool()>& condition, CaptureTime limit = CaptureTime::max());

    /// Does `work` in a thread of its own, and stops it if the run ends first.
    Waited wait_for_work(const std::function<void(const std::stop_token&)>& work);

    /// Called in each round of a wait, first of all.
    std::function<void()> on_round = [] {};
    std::function<bool()> has_system_ended = [] { return false; };
    std::function<bool()> must_stop = [] { return false; };
    CaptureTime deadline = CaptureTime::max();
    Duration longest_stall{0};  ///< By which a sleep of the harness overran.

private:
    const ReplayClock& clock_;
};

}  // namespace northmark::scenarios
