#include "harness/replay/clock.hpp"

#include <algorithm>
#include <ctime>

#include <sys/prctl.h>

#include "harness/core/interrupt.hpp"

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

void SystemReplayClock::wait_until(CaptureTime deadline, const std::stop_token& stop) {
    constexpr Duration spin_time = std::chrono::microseconds{100};
    constexpr Duration longest_sleep = std::chrono::milliseconds{20};
    const Duration end = deadline.time_since_epoch() - utc_minus_monotonic_;
    for (Duration time = monotonic_now(); time < end; time = monotonic_now()) {
        if (end - time > spin_time) {
            if (stop.stop_requested() || interrupted()) {
                return;
            }
            sleep_until_monotonic(std::min(end - spin_time, time + longest_sleep));
        }
    }
}

}  // namespace northmark
