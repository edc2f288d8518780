#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/bench/timing.hpp"

namespace northmark::bench {

/// A whole process, from its start to its end, with its output thrown away.
struct TimedProgram {
    std::string name;
    std::vector<std::string> command;
    /// Our own program, for which exit status 1 is a verdict and no failure.
    bool is_ours = false;
    /// The same command on a file of one packet, which shows the start-up. May be empty.
    std::vector<std::string> short_command;
};

struct ProgramResult {
    std::string name;
    bool is_ours = false;
    std::optional<Timing> timing;  ///< Absent when any run failed.
    std::uint64_t peak_memory_bytes = 0;
    std::string failure;
    std::optional<Seconds> start_up;
    std::uint64_t output_octets = 0;
    std::vector<std::string> last_errors;  ///< The end of its stderr.
    std::string verification;  ///< What the comparison of its values gave, if there was one.
    bool is_wrong = false;

    /// The median without the start-up. Empty where that leaves too little to measure.
    [[nodiscard]] std::optional<Seconds> working_time() const;
};

/// Runs the program, and returns at most `most_octets` of the start of its output. Throws `Error`
/// when it fails.
[[nodiscard]] std::string output_of(const TimedProgram& program, std::size_t most_octets);

/// Cuts a command at its spaces, but not within quotes or after a backslash, and puts `input` for
/// each `{}`. No shell is involved. Throws `Error` on an open quote, and when there is no `{}`.
[[nodiscard]] std::vector<std::string> command_words(std::string_view command,
                                                     const std::string& input);

/// Runs each once to warm the caches, and then all in turn `runs` times, so that a change in the
/// machine's load meets them alike. Call it while this process is small: the kernel counts a
/// child's peak memory from its parent's.
[[nodiscard]] std::vector<ProgramResult> time_programs(const std::vector<TimedProgram>& programs,
                                                       std::size_t runs);

}  // namespace northmark::bench
