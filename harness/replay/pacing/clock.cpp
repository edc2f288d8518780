#include "harness/replay/pacing/clock.hpp"

#include <algorithm>
#include <ctime>

#include <sys/prctl.h>

#include "harness/support/interrupt.hpp"

namespace northmark {
namespace {

Duration monotonic_now() {
    return std::chrono::steady_clock::now().time_since_epoch();
}

/// The best of a few readings: the thread may lose the processor between the two clocks.
Duration measure_utc_minus_monotonic() {
    Duration offset = Duration::min();
    for (int reading = 0; reading < 5; ++reading) {
        const Duration utc = std::chrono::system_clock::now().time_since_epoch();
        offset = std::max(offset, utc - monotonic_now());
    }
    return offset;
}

/// Returns early on a signal.
void sleep_until_monotonic(Duration time) {
    // By default the kernel may wake a thread 50 us late, to save power.
    [[maybe_unused]] thread_local const int slack = ::prctl(PR_SET_TIMERSLACK, 1UL);
    const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
    const timespec deadline{seconds.count(), (time - seconds).count()};
    ::clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, nullptr);
}

}  // namespace

SystemReplayClock::SystemReplayClock() : utc_minus_monotonic_(measure_utc_minus_monotonic()) {}

CaptureTime SystemReplayClock::now() const {
    return CaptureTime{monotonic_now() + utc_minus_monotonic_};
}

Duration SystemReplayClock::wall_clock_step() const {
    // One reading is enough to show that there was none, as nearly always.
    constexpr Duration noise = std::chrono::microseconds{50};
    if (std::chrono::abs(std::chrono::system_clock::now() - now()) < noise) {
        return Duration{0};
    }
    const Duration step = measure_utc_minus_monotonic() - utc_minus_monotonic_;
    return std::chrono::abs(step) < noise ? Duration{0} : step;
}

void SystemReplayClock::wait_until(CaptureTime deadline, const std::stop_token& stop) {
    constexpr Duration spin_time = std::chrono::microseconds{40};
    doze_until(deadline - spin_time, stop);
    for (CaptureTime time = now(); time < deadline && deadline - time <= spin_time;) {
        time = now();
    }
}

void SystemReplayClock::doze_until(CaptureTime deadline, const std::stop_token& stop) {
    // A processor that is idle for longer than a nap goes into a deep sleep, or back to the
    // hypervisor, and is slow to return. So the long sleep ends early.
    constexpr Duration nap = std::chrono::microseconds{150};
    constexpr Duration napping_time = 2 * nap;
    constexpr Duration longest_sleep = std::chrono::milliseconds{20};
    const Duration end = deadline.time_since_epoch() - utc_minus_monotonic_;
    for (Duration time = monotonic_now(); time < end && !stop.stop_requested() && !interrupted();
         time = monotonic_now()) {
        const Duration sleep = std::clamp(end - time - napping_time, nap, longest_sleep);
        sleep_until_monotonic(std::min(end, time + sleep));
    }
}

CaptureTime approach_wall_time(CaptureTime wanted, ReplayClock& clock) {
    using namespace std::chrono_literals;
    while (clock.now() + clock.wall_clock_step() < wanted - 1s && !interrupted()) {
        clock.doze_until(clock.now() + 200ms, {});
    }
    return std::max(wanted - clock.wall_clock_step(), clock.now());
}

}  // namespace northmark
