#include "harness/cli/options/catalog_options.hpp"

#include "harness/specs/load_catalog.hpp"

namespace northmark::cli {

void declare_catalog_options(po::options_description& options) {
    options.add_options()("specs", values("PATH"),
                          "load your own definitions: a .def or .ast file, a folder of them, or a "
                          "shipped overlay by name (repeatable)");
}

Catalog catalog_from(const Arguments& arguments) {
    return load_catalog(arguments.texts("specs"));
}

}  // namespace northmark::cli
