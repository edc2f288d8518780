#include <csignal>
#include <cstdio>

#include <boost/program_options/parsers.hpp>
#include <fmt/core.h>

#include "harness/cli/command_help.hpp"
#include "harness/cli/options/report_options.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark::cli {
namespace {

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

ExitStatus show_text(const std::string& text) {
    std::fputs(text.c_str(), stdout);
    return ExitStatus::passed;
}

ExitStatus run_command(const Command& command, const std::vector<std::string>& words) {
    const po::options_description options = options_of(command);
    try {
        const Arguments arguments = parse_command_line(words, options);
        if (arguments.has("help")) {
            return show_text(command_help(command));
        }
        replace_earlier_reports(words, "the job has started, and has not finished");
        return command.run(arguments);
    } catch (const ClosedPipe&) {
        throw;
    } catch (const std::exception& error) {
        replace_earlier_reports(words, error.what());
        throw;
    }
}

ExitStatus dispatch(const std::vector<std::string>& words) {
    if (words.empty()) {
        std::fputs(overview_help().c_str(), stderr);
        return ExitStatus::unable;
    }
    const std::string& first = words.front();
    if (first == "--version") {
        return show_text("northmark " NORTHMARK_VERSION "\n");
    }
    if (first == "--man-page") {
        return show_text(manual_page());
    }
    if (first == "--bash-completion") {
        return show_text(bash_completion());
    }
    if (first == "--help" || first == "-h" || first == "help") {
        const bool names_command = words.size() > 1 && !words[1].starts_with('-');
        return show_text(names_command ? command_help(command_named(words[1])) : overview_help());
    }
    return run_command(command_named(first), {words.begin() + 1, words.end()});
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
    } catch (const std::bad_alloc&) {
        std::fputs("northmark: out of memory\n", stderr);
        return static_cast<int>(ExitStatus::unable);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "northmark: %s\n", error.what());
        return static_cast<int>(ExitStatus::unable);
    }
}
