#pragma once

#include <algorithm>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <string>
#include <utility>
#include <vector>

#include <fcntl.h>
#include <fmt/core.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <sched.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "harness/support/error.hpp"
#include "harness/support/file_descriptor.hpp"
#include "harness/support/time.hpp"

// The surroundings of the replay benchmark: its network namespace, files and child processes.
namespace northmark::bench {

inline void write_setting(const std::string& path, const std::string& value) {
    std::ofstream file(path);
    if (!(file << value << std::flush)) {
        throw_system_error("cannot write " + path);
    }
}

/// Moves this process into a new network namespace that has only a loopback interface, and sets
/// that up to take the raw frames that tcpreplay injects.
inline void enter_own_network() {
    const uid_t user = ::getuid();
    const gid_t group = ::getgid();
    if (::unshare(CLONE_NEWNET) != 0) {
        if (::unshare(CLONE_NEWUSER | CLONE_NEWNET) != 0) {
            throw_system_error("cannot make a network namespace");
        }
        write_setting("/proc/self/uid_map", fmt::format("0 {} 1", user));
        write_setting("/proc/self/setgroups", "deny");
        write_setting("/proc/self/gid_map", fmt::format("0 {} 1", group));
    }
    const FileDescriptor socket(::socket(AF_INET, SOCK_DGRAM, 0));
    ifreq address{};
    std::strcpy(address.ifr_name, "lo");
    ifreq flags = address;
    flags.ifr_flags = IFF_UP;
    address.ifr_hwaddr = {ARPHRD_LOOPBACK, {2, 0, 127, 0, 0, 1}};  // As in the pcaps we write.
    if (::ioctl(socket.get(), SIOCSIFHWADDR, &address) != 0 ||
        ::ioctl(socket.get(), SIOCSIFFLAGS, &flags) != 0) {
        throw_system_error("cannot set up the loopback interface");
    }
    write_setting("/proc/sys/net/ipv4/conf/lo/route_localnet", "1");
    write_setting("/proc/sys/net/ipv4/conf/lo/accept_local", "1");
}

class ScratchFolder {
public:
    ScratchFolder() : folder_(std::filesystem::temp_directory_path() / "northmark-XXXXXX") {
        if (::mkdtemp(folder_.data()) == nullptr) {
            throw_system_error("cannot make a scratch folder");
        }
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

    [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }

private:
    std::string folder_;
};

/// A child process whose output goes to a log. One that is not waited for is killed.
class Child {
public:
    Child(std::vector<std::string> command, std::string log)
        : name_(command.front()), log_(std::move(log)) {
        posix_spawn_file_actions_t actions;
        ::posix_spawn_file_actions_init(&actions);
        ::posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log_.c_str(),
                                           O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
        ::posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
        std::vector<char*> words(command.size() + 1);
        std::ranges::transform(command, words.begin(), [](auto& word) { return word.data(); });
        errno = ::posix_spawnp(&process_, words[0], &actions, nullptr, words.data(), environ);
        if (errno != 0) {
            throw_system_error("cannot start " + name_);
        }
        ::posix_spawn_file_actions_destroy(&actions);
    }
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() {
        if (process_ != 0) {
            ::kill(process_, SIGKILL);
            ::waitpid(process_, nullptr, 0);
        }
    }

    void interrupt() const { ::kill(process_, SIGINT); }

    [[nodiscard]] std::string log() const {
        std::string text;
        std::getline(std::ifstream(log_), text, '\0');
        return text;
    }

    /// Returns the processor time that it used. Throws `Error` if it failed.
    Seconds wait() {
        int status = 0;
        rusage usage{};
        if (::wait4(std::exchange(process_, 0), &status, 0, &usage) < 0 || status != 0) {
            throw Error(name_ + " failed:\n" + log());
        }
        return std::chrono::seconds{usage.ru_utime.tv_sec + usage.ru_stime.tv_sec} +
               std::chrono::microseconds{usage.ru_utime.tv_usec + usage.ru_stime.tv_usec};
    }

private:
    std::string name_;
    std::string log_;
    pid_t process_ = 0;
};

}  // namespace northmark::bench
