#include "harness/bench/program_timing.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <unistd.h>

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

using TakeOutput = std::function<void(std::string_view)>;

/// Throws `Error` when the program fails. Without `take`, the kernel throws the output away.
ProcessEnd run_once(const TimedProgram& program, const std::vector<std::string>& command,
                    const TakeOutput& take = {}, std::vector<std::string>* last_errors = nullptr) {
    constexpr std::size_t kept_of_stderr = 4096;
    Process process({.command = command,
                     .stdout_use = take ? StdoutUse::collect : StdoutUse::discard,
                     .kept_stdout_octets = 1,
                     .kept_stderr_octets = kept_of_stderr,
                     .on_output = [&](int descriptor, std::string_view piece) {
                         if (descriptor == STDOUT_FILENO && take) {
                             take(piece);
                         }
                     }});
    const ProcessEnd end = process.wait();
    if (interrupted()) {
        throw Error("interrupted");
    }
    const std::vector<std::string> said = process.err().last_lines(3);
    if (end.exit_status != 0 && !(program.is_ours && end.exit_status == 1)) {
        throw Error(describe(end) + (said.empty() ? "" : ": " + said.back()));
    }
    if (last_errors != nullptr) {
        *last_errors = said;
    }
    return end;
}

struct RunTimes {
    std::vector<Seconds> whole;
    std::vector<Seconds> start_up;
};

void add_run(const TimedProgram& program, bool is_first, ProgramResult& result, RunTimes& times) {
    try {
        if (is_first) {
            run_once(
                program, program.command,
                [&](std::string_view piece) { result.output_octets += piece.size(); },
                &result.last_errors);
            return;
        }
        const ProcessEnd end = run_once(program, program.command);
        times.whole.emplace_back(end.run_time);
        result.peak_memory_bytes = std::max(result.peak_memory_bytes, end.peak_memory_bytes);
    } catch (const Error& error) {
        result.failure = error.what();
        return;
    }
    try {
        if (!program.short_command.empty()) {
            times.start_up.emplace_back(run_once(program, program.short_command).run_time);
        }
    } catch (const Error&) {
        // A program that refuses the short file has no figure for its start-up.
        times.start_up.clear();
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
    std::vector<RunTimes> times(programs.size());
    for (std::size_t round = 0; round <= runs; ++round) {
        for (std::size_t index = 0; index < programs.size(); ++index) {
            if (results[index].failure.empty()) {
                add_run(programs[index], round == 0, results[index], times[index]);
            }
            if (interrupted()) {
                throw Error("interrupted");
            }
        }
    }
    for (std::size_t index = 0; index < programs.size(); ++index) {
        results[index].name = programs[index].name;
        results[index].is_ours = programs[index].is_ours;
        if (results[index].failure.empty()) {
            results[index].timing = timing_of(times[index].whole);
        }
        if (times[index].start_up.size() == runs) {
            results[index].start_up = timing_of(times[index].start_up).median;
        }
    }
    return results;
}

std::string output_of(const TimedProgram& program, std::size_t most_octets) {
    std::string output;
    run_once(program, program.command, [&](std::string_view piece) {
        output += piece.substr(0, most_octets - output.size());
    });
    return output;
}

std::optional<Seconds> ProgramResult::working_time() const {
    if (!timing || !start_up || *start_up > timing->median * 0.8) {
        return std::nullopt;
    }
    return timing->median - *start_up;
}

}  // namespace northmark::bench
