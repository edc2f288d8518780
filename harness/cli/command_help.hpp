#pragma once

#include <string>

#include "harness/cli/command.hpp"

// Everything that describes the commands is made here, from their registrations.

namespace northmark::cli {

/// The options that a command declares, and `--help`.
[[nodiscard]] po::options_description options_of(const Command& command);

[[nodiscard]] std::string overview_help();
[[nodiscard]] std::string command_help(const Command& command);

/// northmark(1), in roff.
[[nodiscard]] std::string manual_page();

/// A script that teaches bash the commands and their options.
[[nodiscard]] std::string bash_completion();

}  // namespace northmark::cli
