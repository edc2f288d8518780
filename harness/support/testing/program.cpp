#include "harness/support/testing/program.hpp"

#include <csignal>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace northmark::testing {

RunningProgram::RunningProgram(std::vector<std::string> command, std::string_view input) {
    const std::string in = streams_.write("in", input);
    const std::string out = streams_.write("out", "");
    const std::string err = streams_.write("err", "");
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, in.c_str(), O_RDONLY, 0);
    ::posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY, 0);
    ::posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY, 0);

    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (std::string& word : command) {
        arguments.push_back(word.data());
    }
    arguments.push_back(nullptr);
    const int error =
        ::posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw std::runtime_error("cannot start " + command.front());
    }
}

RunningProgram::~RunningProgram() {
    if (process_ != 0) {
        signal(SIGKILL);
        ::waitpid(process_, nullptr, 0);
    }
}

void RunningProgram::signal(int number) const {
    if (process_ != 0) {
        ::kill(process_, number);
    }
}

std::string RunningProgram::err_so_far() const {
    return read_text(streams_.path("err"));
}

Outcome RunningProgram::wait() {
    int status = 0;
    while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    process_ = 0;
    return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            .out = read_text(streams_.path("out")),
            .err = err_so_far()};
}

std::string northmark_program() {
    const char* other = std::getenv("NORTHMARK_PROGRAM");
    return other != nullptr ? other : NORTHMARK_PROGRAM;
}

Outcome run_program(std::vector<std::string> command, std::string_view input) {
    return RunningProgram(std::move(command), input).wait();
}

Outcome run_northmark(std::vector<std::string> arguments, std::string_view input) {
    arguments.insert(arguments.begin(), northmark_program());
    return run_program(std::move(arguments), input);
}

bool is_installed(std::string_view program) {
    return run_program({"sh", "-c", "command -v \"$0\"", std::string(program)}).status == 0;
}

}  // namespace northmark::testing
