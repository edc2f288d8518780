#include "harness/scenario/systems/process.hpp"

#include <array>
#include <atomic>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <mutex>
#include <thread>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "harness/scenario/systems/detail/process_group.hpp"
#include "harness/scenario/systems/detail/spawn.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using WatchClock = std::chrono::steady_clock;

/// Our end of a program's stdout or stderr.
class CollectedStream {
public:
    CollectedStream(FileDescriptor pipe, int role, const ProcessOptions& options)
        : pipe_(std::move(pipe)),
          role_(role),
          tail_(role == STDOUT_FILENO ? options.kept_stdout_octets : options.kept_stderr_octets),
          awaited_(options.awaited_text),
          on_output_(options.on_output) {
        if (pipe_) {
            ::fcntl(pipe_.get(), F_SETFL, O_NONBLOCK);
        }
    }

    [[nodiscard]] int descriptor() const { return pipe_.get(); }
    [[nodiscard]] const OutputTail& tail() const { return tail_; }
    [[nodiscard]] bool has_awaited_text() const { return has_awaited_text_; }

    /// Takes at most what a pipe can hold, so that a flood does not keep the caller.
    void collect() {
        constexpr int most_pieces = 16;
        std::array<char, 1 << 16> piece;
        for (int pieces = 0; pipe_ && pieces < most_pieces; ++pieces) {
            const ssize_t size = ::read(pipe_.get(), piece.data(), piece.size());
            if (size < 0) {
                return;
            }
            if (size == 0) {
                pipe_.close();
            }
            take({piece.data(), static_cast<std::size_t>(size)});
        }
    }

private:
    void take(std::string_view piece) {
        tail_.add(piece);
        if (on_output_) {
            on_output_(role_, piece);
        }
        if (!awaited_.empty() && !has_awaited_text_) {
            unsearched_ += piece;
            has_awaited_text_ = unsearched_.find(awaited_) != std::string::npos;
            unsearched_.erase(0,
                              unsearched_.size() - std::min(unsearched_.size(), awaited_.size()));
        }
    }

    FileDescriptor pipe_;
    int role_;
    OutputTail tail_;
    std::string awaited_;
    decltype(ProcessOptions::on_output) on_output_;
    std::string unsearched_;
    std::atomic<bool> has_awaited_text_ = false;
};

/// Signals a group, and waits at most `patience` for its end. Returns whether it was busy at
/// nearly every look.
bool end_group(pid_t group, int signal, Duration patience) {
    ::kill(-group, signal);
    ::kill(-group, SIGCONT);
    const auto deadline = WatchClock::now() + patience;
    int balance = 0;
    while (systems_detail::group_is_alive(group) && WatchClock::now() < deadline) {
        balance += systems_detail::group_is_busy(group) ? 1 : -9;
        std::this_thread::sleep_for(2ms);
    }
    return balance > 0;
}

}  // namespace

/// Collects a program's output, samples its memory and notes its end, in a thread of its own.
/// The program is reaped last of all: until then no other group can get its id.
class Process::Watch {
public:
    Watch(systems_detail::SpawnedProgram program, const ProcessOptions& options)
        : out(std::move(program.out), STDOUT_FILENO, options),
          err(std::move(program.err), STDERR_FILENO, options),
          group(program.id),
          started_(program.started),
          inherited_memory_(program.inherited_memory_bytes),
          end_event_(static_cast<int>(::syscall(SYS_pidfd_open, program.id, 0))),
          thread_([this](const std::stop_token& stop) { watch(stop); }) {}

    /// Asks the kernel itself, since the watching thread may be behind.
    bool has_ended(Duration patience) {
        look_for_end();
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, patience, [this] { return ended_.has_value(); });
    }

    ProcessEnd stop(Duration grace) {
        const bool was_running = !look_for_end();
        const std::uint64_t last_sample = systems_detail::group_memory(group);
        look_for_crash();
        const bool was_busy = end_group(group, SIGTERM, grace);
        const bool must_be_killed = systems_detail::group_is_alive(group);
        end_group(group, SIGKILL, 5s);
        ::kill(group, SIGKILL);  // In case it has left its group.
        thread_.request_stop();
        thread_.join();
        out.collect();
        err.collect();
        peak_memory_ = std::max(peak_memory_, last_sample);
        ProcessEnd end = reap();
        end.was_stopped = was_running;
        end.was_killed = must_be_killed;
        end.was_spinning = must_be_killed && was_busy;
        end.child_crash = child_crash != 0 ? std::optional<int>(child_crash) : std::nullopt;
        return end;
    }

    CollectedStream out;
    CollectedStream err;
    const pid_t group;
    std::atomic<int> child_crash = 0;

private:
    void look_for_crash() {
        if (const int signal = systems_detail::crash_in_group(group); signal != 0) {
            child_crash = signal;
        }
    }

    void watch(const std::stop_token& stop) {
        constexpr auto sample_period = 20ms;
        WatchClock::time_point next_sample;
        while (!stop.stop_requested()) {
            const bool is_over = look_for_end();
            if (WatchClock::now() >= next_sample) {
                peak_memory_ = std::max(peak_memory_, systems_detail::group_memory(group));
                look_for_crash();
                next_sample = WatchClock::now() + sample_period;
            }
            // Without pidfd_open the end is noticed at the next sample.
            std::array<pollfd, 3> watched{{{out.descriptor(), POLLIN, 0},
                                           {err.descriptor(), POLLIN, 0},
                                           {is_over ? -1 : end_event_.get(), POLLIN, 0}}};
            ::poll(watched.data(), watched.size(), static_cast<int>(sample_period.count()));
            out.collect();
            err.collect();
        }
    }

    bool look_for_end() {
        const std::lock_guard lock(mutex_);
        siginfo_t info{};
        if (!ended_ &&
            ::waitid(P_PID, static_cast<id_t>(group), &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
            info.si_pid != 0) {
            ended_ = WatchClock::now();
            changed_.notify_all();
        }
        return ended_.has_value();
    }

    ProcessEnd reap() {
        int status = 0;
        rusage usage{};
        TEMP_FAILURE_RETRY(::wait4(group, &status, 0, &usage));
        ProcessEnd end{.run_time = ended_.value_or(WatchClock::now()) - started_,
                       .peak_memory_bytes = peak_memory_};
        if (WIFEXITED(status)) {
            end.exit_status = WEXITSTATUS(status);
        } else {
            end.signal = WTERMSIG(status);
        }
        // The kernel's figure misses no peak, but is the program's own only above what it
        // inherited from us.
        constexpr std::uint64_t touched_before_exec = 1 << 20;
        const auto counted = static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
        if (counted > inherited_memory_ + touched_before_exec || peak_memory_ == 0) {
            end.peak_memory_bytes = std::max(peak_memory_, counted);
        }
        return end;
    }

    WatchClock::time_point started_;
    std::uint64_t inherited_memory_;
    std::uint64_t peak_memory_ = 0;
    FileDescriptor end_event_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::optional<WatchClock::time_point> ended_;
    std::jthread thread_;
};

std::string describe(const ProcessEnd& end) {
    if (end.exit_status) {
        return fmt::format("exited with status {}", *end.exit_status);
    }
    return "was ended by " + describe_signal(end.signal.value_or(0));
}

std::string describe_signal(int signal) {
    const char* name = ::sigabbrev_np(signal);
    return fmt::format("signal {}{}", signal, name == nullptr ? "" : fmt::format(" (SIG{})", name));
}

Process::Process(const ProcessOptions& options) {
    systems_detail::SpawnedProgram program = systems_detail::spawn(options);
    const pid_t group = program.id;
    stdin_ = std::move(program.in);
    if (options.stdout_use == StdoutUse::pipe) {
        stdout_ = std::move(program.out);
    }
    try {
        watch_ = std::make_unique<Watch>(std::move(program), options);
    } catch (const std::exception&) {
        ::kill(-group, SIGKILL);
        ::waitpid(group, nullptr, 0);
        throw;
    }
}

Process::~Process() {
    stop();
}

FileDescriptor Process::take_stdin() {
    return std::move(stdin_);
}

FileDescriptor Process::take_stdout() {
    return std::move(stdout_);
}

bool Process::has_ended(Duration patience) const {
    return end_ || watch_->has_ended(patience);
}

bool Process::has_live_group() const {
    return !end_ && (!has_ended() || systems_detail::group_is_alive(watch_->group));
}

bool Process::has_crashed_child() const {
    return watch_->child_crash != 0;
}

void Process::signal(int number) const {
    if (!end_) {
        ::kill(-watch_->group, number);
    }
}

bool Process::is_busy() const {
    return !end_ && systems_detail::group_is_busy(watch_->group);
}

bool Process::has_written_awaited_text() const {
    return watch_->out.has_awaited_text() || watch_->err.has_awaited_text();
}

const ProcessEnd& Process::stop(Duration grace) {
    if (!end_) {
        end_ = watch_->stop(grace);
    }
    return *end_;
}

const ProcessEnd& Process::wait() {
    bool is_over = false;
    while (!is_over) {
        is_over = has_ended(50ms) || interrupted();
    }
    return stop();
}

const OutputTail& Process::out() const {
    return watch_->out.tail();
}

const OutputTail& Process::err() const {
    return watch_->err.tail();
}

}  // namespace northmark
