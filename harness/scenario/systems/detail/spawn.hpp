#pragma once

#include <sys/types.h>

#include "harness/scenario/systems/process.hpp"

namespace northmark::systems_detail {

/// A program that has just started, as the leader of a new group, and our ends of its pipes.
struct SpawnedProgram {
    pid_t id = 0;
    FileDescriptor in;
    FileDescriptor out;
    FileDescriptor err;
    std::chrono::steady_clock::time_point started;
    /// The kernel counts the copy of us that ran before `exec` into the program's peak memory.
    std::uint64_t inherited_memory_bytes = 0;
};

/// Throws `Error`.
[[nodiscard]] SpawnedProgram spawn(const ProcessOptions& options);

}  // namespace northmark::systems_detail
