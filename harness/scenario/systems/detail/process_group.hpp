#pragma once

#include <cstdint>

#include <sys/types.h>

// What /proc tells about a process group.
namespace northmark::systems_detail {

/// Whether it has a thread that is not dead.
[[nodiscard]] bool group_is_alive(pid_t group);

/// Whether it has a thread that runs, or waits for a processor or a disk.
[[nodiscard]] bool group_is_busy(pid_t group);

/// The signal by which a process other than its leader has crashed, or 0. It shows only until that
/// process's parent has waited for it.
[[nodiscard]] int crash_in_group(pid_t group);

/// Resident bytes: the sum over its processes now, or the peak of one of them if that is more.
[[nodiscard]] std::uint64_t group_memory(pid_t group);

}  // namespace northmark::systems_detail
