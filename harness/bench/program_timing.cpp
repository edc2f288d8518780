#include "harness/bench/program_timing.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/scenario/systems/process.hpp"
#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark::bench {
namespace {

constexpr std::string_view input_mark = "{}";

std::vector<std::string> split_words(std::string_view command) {
    std::vector<std::string> words;
    bool is_in_word = false;
    char open_quote = 0;
    for (std::size_t at = 0; at < command.size(); ++at) {
        const char character = command[at];
        const bool is_space = open_quote == 0 && (character == ' ' || character == '\t');
        if (!is_space && !is_in_word) {
            words.emplace_back();
        }
        is_in_word = !is_space;
        if (character == '\\' && open_quote != '\'' && at + 1 < command.size()) {
            words.back() += command[++at];
        } else if (open_quote == 0 && (character == '\'' || character == '"')) {
            open_quote = character;
        } else if (character == open_quote) {
            open_quote = 0;
        } else if (!is_space) {
            words.back() += character;
        }
    }
    if (open_quote != 0) {
        throw Error(fmt::format("the command has an open quote: {}", command));
    }
    return words;
}

/// Throws `Error` when the program fails.
ProcessEnd run_once(const TimedProgram& program) {
    constexpr std::size_t kept_of_stderr = 4096;
    Process process({.command = program.command,
                     .stdout_use = StdoutUse::discard,
                     .kept_stderr_octets = kept_of_stderr});
    const ProcessEnd end = process.wait();
    if (end.exit_status != 0 && !(program.is_ours && end.exit_status == 1)) {
        const std::vector<std::string> said = process.err().last_lines(1);
        throw Error(describe(end) + (said.empty() ? "" : ": " + said.front()));
    }
    return end;
}

void add_run(const TimedProgram& program, ProgramResult& result, std::vector<Seconds>& times) {
    try {
        const ProcessEnd end = run_once(program);
        times.emplace_back(end.run_time);
        result.peak_memory_bytes = std::max(result.peak_memory_bytes, end.peak_memory_bytes);
    } catch (const Error& error) {
        result.failure = error.what();
    }
    if (interrupted()) {
        throw Error("interrupted");
    }
}

}  // namespace

std::vector<std::string> command_words(std::string_view command, const std::string& input) {
    std::vector<std::string> words = split_words(command);
    bool names_input = false;
    for (std::string& word : words) {
        for (std::size_t at = word.find(input_mark); at != std::string::npos;
             at = word.find(input_mark, at + input.size())) {
            word.replace(at, input_mark.size(), input);
            names_input = true;
        }
    }
    if (!names_input) {
        throw Error(
            fmt::format("the command needs {} where the input goes: {}", input_mark, command));
    }
    return words;
}

std::vector<ProgramResult> time_programs(const std::vector<TimedProgram>& programs,
                                         std::size_t runs) {
    std::vector<ProgramResult> results(programs.size());
    std::vector<std::vector<Seconds>> times(programs.size());
    for (std::size_t round = 0; round <= runs; ++round) {
        for (std::size_t index = 0; index < programs.size(); ++index) {
            if (results[index].failure.empty()) {
                add_run(programs[index], results[index], times[index]);
            }
        }
    }
    for (std::size_t index = 0; index < programs.size(); ++index) {
        results[index].name = programs[index].name;
        results[index].is_ours = programs[index].is_ours;
        if (results[index].failure.empty()) {
            results[index].timing = timing_of({times[index].begin() + 1, times[index].end()});
        }
    }
    return results;
}

}  // namespace northmark::bench
