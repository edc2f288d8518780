#include "harness/cli/command_help.hpp"

#include <sstream>

#include <boost/program_options/cmdline.hpp>
#include <fmt/core.h>

namespace northmark::cli {
namespace {

constexpr unsigned help_width = 100;
constexpr std::string_view program_purpose =
    "checks, replays and benchmarks EUROCONTROL ASTERIX traffic";
constexpr std::string_view exit_statuses = "0 passed, 1 did not conform, 2 could not do the job.";

/// Text that roff shows as it stands, so that it can be copied into a shell.
std::string roff_text(std::string_view text) {
    std::string escaped = text.starts_with('.') ? R"(\&)" : "";
    for (const char character : text) {
        switch (character) {
            case '\\':
                escaped += R"(\e)";
                break;
            case '-':
                escaped += R"(\-)";
                break;
            case '\'':
                escaped += R"(\(aq)";
                break;
            default:
                escaped += character;
        }
    }
    return escaped;
}

/// "-o" and "--output".
std::vector<std::string> option_spellings(const po::option_description& option) {
    const std::string short_form =
        option.canonical_display_name(po::command_line_style::allow_dash_for_short);
    const std::string long_form = "--" + option.long_name();
    if (short_form.starts_with('-')) {
        return {short_form, long_form};
    }
    return {long_form};
}

std::string manual_entry(const po::option_description& option) {
    std::string names;
    for (const std::string& spelling : option_spellings(option)) {
        names += (names.empty() ? "" : ", ") + spelling;
    }
    return fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff_text(names),
                       roff_text(option.format_parameter()), roff_text(option.description()));
}

std::string manual_section(const Command& command) {
    std::string section = fmt::format(".SS northmark {} [OPTIONS] {}\n{}.\n", command.name,
                                      roff_text(command.operands), roff_text(command.summary));
    const po::options_description options = options_of(command);
    for (const auto& option : options.options()) {
        section += manual_entry(*option);
    }
    return section + fmt::format(".PP\nExamples:\n.PP\n.EX\n{}.EE\n", roff_text(command.examples));
}

std::string completion_case(const Command& command) {
    std::string words;
    const po::options_description options = options_of(command);
    for (const auto& option : options.options()) {
        for (const std::string& spelling : option_spellings(*option)) {
            words += ' ' + spelling;
        }
    }
    return fmt::format("        {}) words='{}' ;;\n", command.name, words.substr(1));
}

}  // namespace

po::options_description options_of(const Command& command) {
    po::options_description options("Options", help_width);
    options.add_options()("help,h", "show this help");
    command.declare_options(options);
    return options;
}

std::string overview_help() {
    std::string text = fmt::format(
        "Northmark {}.\n\nUsage: northmark COMMAND [OPTIONS]\n\nCommands:\n", program_purpose);
    for (const Command& command : commands()) {
        text += fmt::format("  {:<10}{}\n", command.name, command.summary);
    }
    text += "\n'northmark COMMAND --help' gives a command's options and examples.\n";
    return text + fmt::format("Exit status: {}\n", exit_statuses);
}

std::string command_help(const Command& command) {
    std::ostringstream table;
    table << options_of(command);
    return fmt::format("{}\n\nUsage: northmark {} [OPTIONS] {}\n\n{}\nExamples:\n{}",
                       command.summary, command.name, command.operands, table.str(),
                       command.examples);
}

std::string manual_page() {
    constexpr std::string_view page = R"(.TH NORTHMARK 1 "" "Northmark {version}"
.ds AD l
.ad l
.nr HY 0
.nh
.SH NAME
northmark \- {purpose}
.SH SYNOPSIS
\fBnorthmark\fR \fICOMMAND\fR [\fIOPTIONS\fR]
.br
\fBnorthmark\fR \fB\-\-help\fR | \fB\-\-version\fR | \fB\-\-man\-page\fR | \fB\-\-bash\-completion\fR
.SH DESCRIPTION
An INPUT is a file, a folder, \fB\-\fR for stdin, or a \fBudp://\fR or \fBtcp://\fR address.
Data goes to stdout, all else to stderr.
.SH COMMANDS
{sections}.SH EXIT STATUS
{statuses}
.SH FILES
These are under the prefix of the installation, such as \fI/usr\fR.
.TP
.I share/doc/northmark
The manual.
.TP
.I share/northmark/scenarios
Scenarios to run and to copy.
)";
    std::string sections;
    for (const Command& command : commands()) {
        sections += manual_section(command);
    }
    return fmt::format(page, fmt::arg("version", NORTHMARK_VERSION),
                       fmt::arg("purpose", program_purpose), fmt::arg("sections", sections),
                       fmt::arg("statuses", exit_statuses));
}

std::string bash_completion() {
    // With no match, bash goes on to file names.
    constexpr std::string_view script = R"(_northmark() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} words=
    if ((COMP_CWORD == 1)) || [[ ${{COMP_WORDS[1]}} == help ]]; then
        words='{}help --help --version'
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _northmark northmark
)";
    std::string names;
    std::string cases;
    for (const Command& command : commands()) {
        names += fmt::format("{} ", command.name);
        cases += completion_case(command);
    }
    return fmt::format(script, names, cases);
}

}  // namespace northmark::cli
