#include <fmt/core.h>

#include "harness/cli/options/input_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/inspect/inventory.hpp"
#include "harness/support/output_file.hpp"
#include "reports/formats/escape.hpp"

namespace northmark::cli {
namespace {

void declare_inspect_options(po::options_description& options) {
    options.add_options()("format", value("FORMAT"), "text (default) or json");
    declare_reading_options(options);
    declare_live_options(options);
}

ExitStatus run_inspect(const Arguments& arguments) {
    const std::string format = arguments.text("format").value_or("text");
    if (format != "text" && format != "json") {
        throw Error(fmt::format("--format takes text or json, not '{}'", terminal_safe(format)));
    }
    InputOptions options = input_options_from(arguments);
    options.stamp = true;
    Reading reading(arguments, options, {}, Reading::whole_input);
    const Inventory inventory = take_inventory(reading.packets(), reading.recording(),
                                               reading.editions(), reading.selection());
    OutputFile output("-");
    output.write(format == "json" ? to_json(inventory) : to_text(inventory));
    output.commit();
    warn_of_editions(reading.editions());
    if (inventory.counts.packets == 0) {
        throw Error("no ASTERIX packet was read, or none was selected");
    }
    return reading.recording().error_count() == 0 ? ExitStatus::passed : ExitStatus::failed;
}

const Registration inspect_registration({
    .name = "inspect",
    .summary = "Show the flows, sources, editions, rates and items of a recording",
    .operands = "INPUT...",
    .examples = "  northmark inspect traffic.pcap\n"
                "  northmark inspect traffic.pcap --source 0/7     # the items of one source\n"
                "  northmark inspect archive/ --format json\n"
                "  northmark inspect udp://239.1.1.1:8600 --duration 10s\n",
    .declare_options = declare_inspect_options,
    .run = run_inspect,
});

}  // namespace
}  // namespace northmark::cli
