#pragma once

#include <vector>

#include "harness/bench/program_timing.hpp"
#include "harness/cli/reading.hpp"

namespace northmark::cli {

/// --against, and the options that verify what it names.
void declare_against_options(po::options_description& options);

/// Verifies and times the programs that --against names, beside our own. Empty without it.
[[nodiscard]] std::vector<bench::ProgramResult> compare_programs(const Arguments& arguments,
                                                                 Reading& reading,
                                                                 std::size_t runs);

}  // namespace northmark::cli
