#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/scenario/systems/output_tail.hpp"
#include "harness/support/file_descriptor.hpp"
#include "harness/support/time.hpp"

namespace northmark {

enum class StdoutUse : std::uint8_t {
    collect,  ///< See `Process::out`.
    pipe,     ///< See `Process::take_stdout`.
    discard,
};

struct ProcessOptions {
    std::vector<std::string> command;  ///< A program without a slash is looked up on PATH.
    std::string folder;                ///< To run in. Empty for the current one.
    std::map<std::string, std::string> environment;  ///< On top of our own.
    bool pipe_stdin = false;                         ///< If not, stdin is empty.
    StdoutUse stdout_use = StdoutUse::collect;
    std::size_t kept_stdout_octets = std::size_t{1} << 20;
    std::size_t kept_stderr_octets = std::size_t{1} << 20;
    std::string awaited_text;  ///< See `Process::has_written_awaited_text`.
    /// Gets each piece of a collected stdout or of stderr as it comes, in a thread of its own. An
    /// empty piece ends the stream.
    std::function<void(int descriptor, std::string_view piece)> on_output;
};

struct ProcessEnd {
    std::optional<int> exit_status;
    std::optional<int> signal;
    bool was_stopped = false;   ///< It still ran when `stop` was called.
    bool was_killed = false;    ///< It outlived SIGTERM and its time of grace,
    bool was_spinning = false;  ///< and was busy for all of that time.
    /// The signal of a crash, such as SIGSEGV, by which another process of its group ended.
    std::optional<int> child_crash;
    Duration run_time{};
    /// Resident: that of the largest process, or the largest sum over the group that was sampled.
    std::uint64_t peak_memory_bytes = 0;
};

/// "exited with status 3", "was ended by signal 11 (SIGSEGV)"
[[nodiscard]] std::string describe(const ProcessEnd& end);

/// "signal 11 (SIGSEGV)"
[[nodiscard]] std::string describe_signal(int signal);

/// A program in a process group of its own. The group does not outlive this object. If we are
/// killed outright, or the thread that made the object ends, the kernel kills the program.
class Process {
public:
    /// Throws `Error` when the program cannot be started.
    explicit Process(const ProcessOptions& options);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    [[nodiscard]] FileDescriptor take_stdin();
    [[nodiscard]] FileDescriptor take_stdout();

    /// Whether the program itself has ended, after waiting at most `patience` for that.
    [[nodiscard]] bool has_ended(Duration patience = {}) const;
    /// Whether it, or any process that it started, still runs. If not, `has_ended` holds.
    [[nodiscard]] bool has_live_group() const;
    /// See `ProcessEnd::child_crash`.
    [[nodiscard]] bool has_crashed_child() const;
    /// Sends a signal to its whole group.
    void signal(int number) const;

    /// Whether a thread in the group is running, or waits for a processor or a disk.
    [[nodiscard]] bool is_busy() const;
    /// On stderr or a collected stdout, also if it has been evicted since.
    [[nodiscard]] bool has_written_awaited_text() const;

    /// Ends what is left of the group, with SIGTERM and after `grace` with SIGKILL. Further calls
    /// give the same answer.
    const ProcessEnd& stop(Duration grace = std::chrono::seconds{2});
    /// Waits for the program's end or an interrupt, and then calls `stop`.
    const ProcessEnd& wait();

    /// These two may be read only after `stop`.
    [[nodiscard]] const OutputTail& out() const;
    [[nodiscard]] const OutputTail& err() const;

private:
    class Watch;

    std::unique_ptr<Watch> watch_;
    FileDescriptor stdin_;
    FileDescriptor stdout_;
    std::optional<ProcessEnd> end_;
};

}  // namespace northmark
