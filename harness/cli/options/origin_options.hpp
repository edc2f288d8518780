#pragma once

#include "harness/cli/command.hpp"
#include "harness/cli/reading.hpp"
#include "harness/evaluate/report_reader.hpp"

namespace northmark::cli {

/// --origin.
void declare_origin_option(po::options_description& options);
/// Those of the option win over those that are there.
void add_origins_from(const Arguments& arguments, Origins& origins);
/// Lets `reader` find the origins that the start of a command's input states, if that is a file.
void survey_origins(const Arguments& arguments, Reading& reading, ReportReader& reader);

}  // namespace northmark::cli
