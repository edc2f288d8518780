#pragma once

#include "harness/cli/command.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark::cli {

/// --specs
void declare_catalog_options(po::options_description& options);

[[nodiscard]] Catalog catalog_from(const Arguments& arguments);

}  // namespace northmark::cli
