#pragma once

#include <cstddef>
#include <functional>

namespace northmark {

/// A job in three steps, done batch by batch. Each step is reported which worker calls it, from 0,
/// so that it can keep that worker's batch and caches apart from the others.
struct OrderedWork {
    /// Takes the next batch; false when there is none. One worker at a time.
    std::function<bool(std::size_t worker)> take;
    /// Any number of workers at once.
    std::function<void(std::size_t worker)> process;
    /// One worker at a time, in the order in which the batches were taken.
    std::function<void(std::size_t worker)> deliver;
};

/// Does the job on `workers` threads, the caller's among them. The outcome does not depend on
/// their number: if a step throws, the batches before its own are delivered, and then it is
/// thrown here.
void run_in_order(std::size_t workers, const OrderedWork& work);

/// The cores that this process may use, up to the number beyond which reading is the bottleneck.
[[nodiscard]] std::size_t default_workers();

}  // namespace northmark
