#include <algorithm>
#include <csignal>
#include <cstdio>
#include <sstream>

#include <boost/program_options/parsers.hpp>
#include <fmt/core.h>

#include "harness/cli/command.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark::cli {
namespace {

constexpr unsigned help_width = 100;

void print_overview(std::FILE* stream) {
    fmt::print(stream,
               "Northmark checks, replays and benchmarks EUROCONTROL ASTERIX traffic.\n\n"
               "Usage: northmark COMMAND [OPTIONS]\n\nCommands:\n");
    for (const Command& command : commands()) {
        fmt::print(stream, "  {:<10}{}\n", command.name, command.summary);
    }
    fmt::print(stream,
               "\n'northmark COMMAND --help' gives a command's options and examples.\n"
               "Exit status: 0 passed, 1 did not conform, 2 could not do the job.\n");
}

void print_command_help(const Command& command, const po::options_description& options) {
    std::ostringstream table;
    table << options;
    fmt::print("{}\n\nUsage: northmark {} [OPTIONS] {}\n\n{}\nExamples:\n{}", command.summary,
               command.name, command.operands, table.str(), command.examples);
}

const Command& command_named(const std::string& name) {
    std::vector<std::string> names;
    for (const Command& command : commands()) {
        if (command.name == name) {
            return command;
        }
        names.emplace_back(command.name);
    }
    throw Error(fmt::format("there is no command '{}'{}", name, did_you_mean(name, names)));
}

Arguments parse_command_line(const std::vector<std::string>& words,
                             const po::options_description& options) {
    // An abbreviation that works today could become ambiguous when an option is added.
    constexpr int style =
        po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    try {
        const auto parsed = po::command_line_parser(words).options(options).style(style).run();
        po::variables_map given;
        po::store(parsed, given);
        return {std::move(given), po::collect_unrecognized(parsed.options, po::include_positional)};
    } catch (const po::unknown_option& unknown) {
        std::vector<std::string> names;
        for (const auto& option : options.options()) {
            names.push_back("--" + option->long_name());
        }
        throw Error(unknown.what() + did_you_mean(unknown.get_option_name(), names));
    }
}

ExitStatus run_command(const Command& command, const std::vector<std::string>& words) {
    po::options_description options("Options", help_width);
    options.add_options()("help,h", "show this help");
    command.declare_options(options);
    const Arguments arguments = parse_command_line(words, options);
    if (arguments.has("help")) {
        print_command_help(command, options);
        return ExitStatus::passed;
    }
    return command.run(arguments);
}

ExitStatus dispatch(const std::vector<std::string>& words) {
    if (words.empty()) {
        print_overview(stderr);
        return ExitStatus::unable;
    }
    const std::string& first = words.front();
    if (first == "--version") {
        fmt::print("northmark {}\n", NORTHMARK_VERSION);
        return ExitStatus::passed;
    }
    if (first != "--help" && first != "-h" && first != "help") {
        return run_command(command_named(first), {words.begin() + 1, words.end()});
    }
    if (words.size() > 1) {
        return run_command(command_named(words[1]), {"--help"});
    }
    print_overview(stdout);
    return ExitStatus::passed;
}

}  // namespace
}  // namespace northmark::cli

int main(int count, char** words) {
    using namespace northmark;
    // A closed pipe must surface as an error, so that child processes and files are cleaned up.
    std::signal(SIGPIPE, SIG_IGN);
    try {
        const ExitStatus status = cli::dispatch({words + 1, words + count});
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            throw_system_error("cannot write to stdout");
        }
        return static_cast<int>(status);
    } catch (const ClosedPipe&) {
        return static_cast<int>(ExitStatus::unable);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "northmark: %s\n", error.what());
        return static_cast<int>(ExitStatus::unable);
    }
}
