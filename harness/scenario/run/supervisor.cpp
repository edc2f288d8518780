#include "harness/scenario/run/supervisor.hpp"

#include <algorithm>
#include <future>
#include <thread>

#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark::scenarios {

Waited Supervisor::wait_for(const std::function<bool()>& condition, CaptureTime limit) {
    while (true) {
        if (interrupted()) {
            throw Error("interrupted");
        }
        on_round();
        if (must_stop()) {
            return Waited::stopped;
        }
        const CaptureTime before = clock_.now();
        // Asked first, so that the condition sees all that the system did before it ended.
        const bool has_ended = has_system_ended();
        if (condition()) {
            return Waited::done;
        }
        if (has_ended) {
            return Waited::system_ended;
        }
        if (before >= std::min(limit, deadline)) {
            return Waited::timed_out;
        }
        const CaptureTime asleep = clock_.now();
        std::this_thread::sleep_for(period);
        longest_stall = std::max(longest_stall, clock_.now() - asleep - period);
    }
}

Waited Supervisor::wait_for_work(const std::function<void(const std::stop_token&)>& work) {
    std::packaged_task<void(std::stop_token)> task(work);
    std::future<void> outcome = task.get_future();
    std::jthread worker(std::move(task));
    const Waited waited =
        wait_for([&] { return outcome.wait_for(Duration{0}) == std::future_status::ready; });
    worker.request_stop();
    outcome.get();
    return waited;
}

}  // namespace northmark::scenarios
