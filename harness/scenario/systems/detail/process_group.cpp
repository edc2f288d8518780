#include "harness/scenario/systems/detail/process_group.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>

#include "harness/support/file_descriptor.hpp"

namespace northmark::systems_detail {
namespace {

/// The entries of a folder of /proc that are process or thread ids.
std::vector<pid_t> ids_in(const std::string& folder) {
    std::vector<pid_t> ids;
    const std::unique_ptr<DIR, int (*)(DIR*)> entries(::opendir(folder.c_str()), ::closedir);
    while (const dirent* entry = entries ? ::readdir(entries.get()) : nullptr) {
        if (const long id = std::strtol(entry->d_name, nullptr, 10); id > 0) {
            ids.push_back(static_cast<pid_t>(id));
        }
    }
    return ids;
}

std::vector<pid_t> members_of(pid_t group) {
    std::vector<pid_t> processes = ids_in("/proc");
    std::erase_if(processes, [group](pid_t process) { return ::getpgid(process) != group; });
    return processes;
}

/// Empty when the process has gone.
std::string read_proc_file(const std::string& path) {
    const FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::array<char, 4096> text;
    const ssize_t size = file ? ::read(file.get(), text.data(), text.size()) : 0;
    return {text.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
}

/// A letter for each thread, as proc(5) lists them.
std::string thread_states(pid_t process) {
    std::string states;
    for (const pid_t thread : ids_in(fmt::format("/proc/{}/task", process))) {
        const auto stat = read_proc_file(fmt::format("/proc/{}/task/{}/stat", process, thread));
        if (const std::size_t name_end = stat.rfind(") "); name_end != std::string::npos) {
            states += stat[name_end + 2];
        }
    }
    return states;
}

std::uint64_t bytes_after(const std::string& status, std::string_view label) {
    const std::size_t at = status.find(label);
    return at == std::string::npos ? 0
                                   : std::strtoull(&status[at + label.size()], nullptr, 10) * 1024;
}

}  // namespace

bool group_is_alive(pid_t group) {
    // A process that is found dead or gone may have started another since the list was read.
    std::set<pid_t> seen;
    bool may_have_missed_one = true;
    while (may_have_missed_one) {
        may_have_missed_one = false;
        for (const pid_t process : ids_in("/proc")) {
            const pid_t its_group = ::getpgid(process);
            if ((its_group != group && its_group >= 0) || !seen.insert(process).second) {
                continue;
            }
            if (its_group == group &&
                thread_states(process).find_first_not_of("ZX") != std::string::npos) {
                return true;
            }
            may_have_missed_one = true;
        }
    }
    return false;
}

bool group_is_busy(pid_t group) {
    return std::ranges::any_of(members_of(group), [](pid_t process) {
        return thread_states(process).find_first_of("RD") != std::string::npos;
    });
}

int crash_in_group(pid_t group) {
    constexpr std::array crashes{SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
    for (const pid_t process : members_of(group)) {
        const std::string stat =
            process == group ? "" : read_proc_file(fmt::format("/proc/{}/stat", process));
        const std::size_t name_end = stat.rfind(") ");
        if (name_end == std::string::npos || stat[name_end + 2] != 'Z') {
            continue;
        }
        // The last figure is the status that `wait` would give.
        const auto status = static_cast<int>(std::strtol(&stat[stat.rfind(' ')], nullptr, 10));
        if (WIFSIGNALED(status) && std::ranges::count(crashes, WTERMSIG(status)) != 0) {
            return WTERMSIG(status);
        }
    }
    return 0;
}

std::uint64_t group_memory(pid_t group) {
    std::uint64_t sum = 0;
    std::uint64_t largest_peak = 0;
    for (const pid_t process : members_of(group)) {
        const std::string status = read_proc_file(fmt::format("/proc/{}/status", process));
        sum += bytes_after(status, "VmRSS:");
        largest_peak = std::max(largest_peak, bytes_after(status, "VmHWM:"));
    }
    return std::max(sum, largest_peak);
}

}  // namespace northmark::systems_detail
