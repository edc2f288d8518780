#pragma once

#include "harness/cli/command.hpp"
#include "harness/records/selection/selection.hpp"

namespace northmark::cli {

/// --cat, --source, --where, --from and --until.
void declare_selection_options(po::options_description& options);
[[nodiscard]] Selection selection_from(const Arguments& arguments, const Catalog& catalog);

}  // namespace northmark::cli
