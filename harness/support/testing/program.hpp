#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <sys/types.h>

#include "harness/support/testing/files.hpp"

namespace northmark::testing {

struct Outcome {
    int status = 0;  ///< The exit status, or 128 plus the signal that ended the program.
    std::string out;
    std::string err;
};

/// A program that runs beside the test. One that is not waited for is killed.
class RunningProgram {
public:
    explicit RunningProgram(std::vector<std::string> command, std::string_view input = "");
    RunningProgram(const RunningProgram&) = delete;
    RunningProgram& operator=(const RunningProgram&) = delete;
    ~RunningProgram();

    void signal(int number) const;
    [[nodiscard]] std::string err_so_far() const;
    Outcome wait();

private:
    TemporaryFolder streams_;
    pid_t process_ = 0;
};

/// The path of the `northmark` that was built with this test.
[[nodiscard]] std::string northmark_program();

/// Runs a program, found on PATH, to its end.
Outcome run_program(std::vector<std::string> command, std::string_view input = "");
Outcome run_northmark(std::vector<std::string> arguments, std::string_view input = "");

[[nodiscard]] bool is_installed(std::string_view program);

}  // namespace northmark::testing
