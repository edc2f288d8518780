#include "harness/support/ordered_work.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include <sched.h>

namespace northmark {
namespace {

/// A batch takes less time than a thread needs to fall asleep and wake, so a worker first waits
/// awake for a while. Returns whether `is_ready` came true.
template <typename Condition>
bool spin_until(Condition is_ready) {
    const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
    while (!is_ready()) {
        if (std::chrono::steady_clock::now() > give_up) {
            return false;
        }
    }
    return true;
}

class OrderedRun {
public:
    explicit OrderedRun(const OrderedWork& work) : work_(work) {}

    void serve(std::size_t worker) {
        std::exception_ptr failure;
        while (const auto turn = take(worker, failure)) {
            attempt(work_.process, worker, failure);
            deliver(worker, *turn, failure);
        }
    }

    void rethrow() const {
        if (first_failure_) {
            std::rethrow_exception(first_failure_);
        }
    }

private:
    template <typename Step>
    static void attempt(const Step& step, std::size_t worker, std::exception_ptr& failure) {
        try {
            if (!failure) {
                step(worker);
            }
        } catch (...) {
            failure = std::current_exception();
        }
    }

    /// The batch's place in the order. A failure to take one has a place too.
    std::optional<std::size_t> take(std::size_t worker, std::exception_ptr& failure) {
        std::unique_lock lock(take_mutex_, std::defer_lock);
        if (!spin_until([&] { return lock.try_lock(); })) {
            lock.lock();
        }
        if (is_over_) {
            return std::nullopt;
        }
        bool has_batch = false;
        attempt([&](std::size_t taker) { has_batch = work_.take(taker); }, worker, failure);
        if (!has_batch) {
            is_over_ = true;
        }
        return has_batch || failure ? std::optional(taken_++) : std::nullopt;
    }

    void deliver(std::size_t worker, std::size_t turn, std::exception_ptr& failure) {
        const auto has_turn = [&] { return delivered_ == turn; };
        if (!spin_until(has_turn)) {
            std::unique_lock lock(turn_mutex_);
            turn_changed_.wait(lock, has_turn);
        }
        if (!first_failure_) {
            attempt(work_.deliver, worker, failure);
            first_failure_ = failure;
        }
        if (first_failure_) {
            is_over_ = true;
        }
        const std::scoped_lock lock(turn_mutex_);
        ++delivered_;
        turn_changed_.notify_all();
    }

    const OrderedWork& work_;
    std::atomic<bool> is_over_{false};
    std::mutex take_mutex_;
    std::size_t taken_ = 0;
    std::mutex turn_mutex_;
    std::condition_variable turn_changed_;
    std::atomic<std::size_t> delivered_{0};
    std::exception_ptr first_failure_;
};

}  // namespace

void run_in_order(std::size_t workers, const OrderedWork& work) {
    OrderedRun run(work);
    {
        std::vector<std::jthread> others;
        for (std::size_t worker = 1; worker < workers; ++worker) {
            others.emplace_back([&run, worker] { run.serve(worker); });
        }
        run.serve(0);
    }
    run.rethrow();
}

std::size_t default_workers() {
    constexpr int most_useful = 4;
    cpu_set_t cores;
    if (::sched_getaffinity(0, sizeof cores, &cores) != 0) {
        return 1;
    }
    return static_cast<std::size_t>(std::clamp(CPU_COUNT(&cores), 1, most_useful));
}

}  // namespace northmark
