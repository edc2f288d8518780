#include "harness/cli/options/origin_options.hpp"

#include "harness/cli/options/input_options.hpp"
#include "harness/evaluate/reference_file.hpp"

namespace northmark::cli {

void declare_origin_option(po::options_description& options) {
    options.add_options()(
        "origin", values("SAC/SIC=LAT,LON"),
        "the origin of a source's local positions, in degrees, perhaps with a height (repeatable)");
}

void add_origins_from(const Arguments& arguments, Origins& origins) {
    for (const std::string& text : arguments.texts("origin")) {
        add_origin(origins, text);
    }
}

void survey_origins(const Arguments& arguments, Reading& reading, ReportReader& reader) {
    if (reading.recording().can_reopen()) {
        InputOptions options = input_options_from(arguments);
        options.catalog = &reading.catalog();
        northmark::survey_origins(arguments.operands(), options, reading.editions(), reader);
    }
}

}  // namespace northmark::cli
