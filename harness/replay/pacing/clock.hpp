#pragma once

#include <chrono>
#include <stop_token>

#include "harness/support/time.hpp"

namespace northmark {

/// The time that a replay keeps. Any thread may ask for it.
class ReplayClock {
public:
    virtual ~ReplayClock() = default;

    /// UTC. It never steps.
    [[nodiscard]] virtual CaptureTime now() const = 0;

    /// How far the system's wall clock has been set forward, against `now`.
    [[nodiscard]] virtual Duration wall_clock_step() const { return Duration{0}; }

    /// Returns at `deadline`, or sooner on a stop or an interrupt.
    virtual void wait_until(CaptureTime deadline, const std::stop_token& stop) = 0;

    /// As `wait_until`, but cheaper, and some microseconds late.
    virtual void doze_until(CaptureTime deadline, const std::stop_token& stop) {
        wait_until(deadline, stop);
    }
};

/// The wall clock as it stood at construction, carried on by the monotonic clock. It sleeps until
/// a deadline is near, then takes short naps, and spins the last microseconds.
class SystemReplayClock final : public ReplayClock {
public:
    SystemReplayClock();

    [[nodiscard]] CaptureTime now() const override;
    [[nodiscard]] Duration wall_clock_step() const override;
    void wait_until(CaptureTime deadline, const std::stop_token& stop) override;
    void doze_until(CaptureTime deadline, const std::stop_token& stop) override;

private:
    Duration utc_minus_monotonic_;
};

/// Waits until the wall clock is within a second of `wanted`, whatever steps it makes meanwhile, or
/// until an interrupt. Returns `wanted` as a time of `clock`.
[[nodiscard]] CaptureTime approach_wall_time(CaptureTime wanted, ReplayClock& clock);

}  // namespace northmark
