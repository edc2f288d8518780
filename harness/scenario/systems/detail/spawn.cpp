#include "harness/scenario/systems/detail/spawn.hpp"

#include <array>
#include <cerrno>
#include <csignal>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "harness/support/error.hpp"

namespace northmark::systems_detail {
namespace {

struct Pipe {
    FileDescriptor reading;
    FileDescriptor writing;
};

Pipe open_pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw_system_error("cannot make a pipe");
    }
    return {FileDescriptor(ends[0]), FileDescriptor(ends[1])};
}

FileDescriptor open_null_device() {
    FileDescriptor device(::open("/dev/null", O_RDWR | O_CLOEXEC));
    if (!device) {
        throw_system_error("cannot open /dev/null");
    }
    return device;
}

std::vector<std::string> environment_with(const std::map<std::string, std::string>& changes) {
    std::vector<std::string> entries;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view text = *entry;
        if (!changes.contains(std::string(text.substr(0, text.find('='))))) {
            entries.emplace_back(text);
        }
    }
    for (const auto& [name, value] : changes) {
        entries.push_back(fmt::format("{}={}", name, value));
    }
    return entries;
}

std::vector<char*> null_terminated(std::vector<std::string>& words) {
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) {
        pointers.push_back(word.data());
    }
    pointers.push_back(nullptr);
    return pointers;
}

/// The child sends one just before `exec`, and another if it cannot go on.
struct ChildMessage {
    long memory_kib = 0;
    long error = 0;
};

/// All that the child needs, made beforehand: after `fork` it may not allocate.
struct ChildPlan {
    std::vector<char*> arguments;
    std::vector<char*> environment;
    const char* folder;
    std::array<int, 3> standard_streams;
    int messages;
    pid_t parent;
};

void tell_parent(const ChildPlan& plan, int error) {
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    const ChildMessage message{usage.ru_maxrss, error};
    [[maybe_unused]] const ssize_t written = ::write(plan.messages, &message, sizeof message);
}

void restore_signals() {
    for (int signal = 1; signal < NSIG; ++signal) {
        std::signal(signal, SIG_DFL);
    }
    sigset_t none;
    ::sigemptyset(&none);
    ::sigprocmask(SIG_SETMASK, &none, nullptr);
}

[[noreturn]] void become_program(const ChildPlan& plan) {
    bool is_set_up = ::setpgid(0, 0) == 0 && ::prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
                     ::getppid() == plan.parent && ::chdir(plan.folder) == 0;
    int target = STDIN_FILENO;
    for (const int stream : plan.standard_streams) {
        is_set_up = is_set_up && ::dup2(stream, target) >= 0 && ::fcntl(target, F_SETFD, 0) == 0;
        ++target;
    }
    if (is_set_up) {
        restore_signals();
        tell_parent(plan, 0);
        // The program is looked up on the PATH that it will have itself.
        environ = const_cast<char**>(plan.environment.data());
        ::execvp(plan.arguments.front(), plan.arguments.data());
    }
    tell_parent(plan, errno);
    ::_exit(EXIT_FAILURE);
}

/// The pipe closes at `exec`.
ChildMessage last_message(const FileDescriptor& messages) {
    ChildMessage message;
    while (true) {
        const ssize_t size = ::read(messages.get(), &message, sizeof message);
        if (size == 0 || (size < 0 && errno != EINTR)) {
            return message;
        }
    }
}

std::string start_action(const ProcessOptions& options) {
    const std::string& program = options.command.front();
    const bool is_relative = program.find('/') != std::string::npos && !program.starts_with('/');
    const bool folder_matters = is_relative && !options.folder.empty();
    return fmt::format("cannot start '{}'{}", program,
                       folder_matters ? " in the folder " + options.folder : "");
}

}  // namespace

SpawnedProgram spawn(const ProcessOptions& options) {
    if (options.command.empty()) {
        throw Error("cannot start an empty command");
    }
    // Where it is ignored, the kernel throws the exit status away.
    std::signal(SIGCHLD, SIG_DFL);
    std::vector<std::string> arguments = options.command;
    std::vector<std::string> environment = environment_with(options.environment);
    Pipe in = options.pipe_stdin ? open_pipe() : Pipe{.reading = open_null_device()};
    Pipe out = options.stdout_use == StdoutUse::discard ? Pipe{.writing = open_null_device()}
                                                        : open_pipe();
    Pipe err = open_pipe();
    Pipe messages = open_pipe();
    const ChildPlan plan{
        .arguments = null_terminated(arguments),
        .environment = null_terminated(environment),
        .folder = options.folder.empty() ? "." : options.folder.c_str(),
        .standard_streams = {in.reading.get(), out.writing.get(), err.writing.get()},
        .messages = messages.writing.get(),
        .parent = ::getpid()};

    const auto started = std::chrono::steady_clock::now();
    const pid_t child = ::fork();
    if (child < 0) {
        throw_system_error(start_action(options));
    }
    if (child == 0) {
        become_program(plan);
    }
    messages.writing.close();
    const ChildMessage message = last_message(messages.reading);
    if (message.error != 0) {
        TEMP_FAILURE_RETRY(::waitpid(child, nullptr, 0));
        errno = static_cast<int>(message.error);
        throw_system_error(start_action(options));
    }
    return {.id = child,
            .in = std::move(in.writing),
            .out = std::move(out.reading),
            .err = std::move(err.reading),
            .started = started,
            .inherited_memory_bytes = static_cast<std::uint64_t>(message.memory_kib) * 1024};
}

}  // namespace northmark::systems_detail
