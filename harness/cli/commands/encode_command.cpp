#include <fmt/core.h>

#include "harness/cli/fault_log.hpp"
#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/support/text_input.hpp"
#include "harness/values/json_encoder.hpp"

namespace northmark::cli {
namespace {

void declare_encode_options(po::options_description& options) {
    auto add = options.add_options();
    add("output,o", value("FILE"),
        "where to write: .ast is raw blocks, .pcap a capture, .ff Final; - is stdout");
    add("strict", "exit with 1 if a record breaks a rule; it is still written");
    add("max-findings", value("N"), "list at most N warnings for each rule (default 10)");
    declare_edition_options(options);
}

/// Returns whether any record broke a rule.
bool encode_lines(const std::string& path, JsonEncoder& encoder, FaultLog& log) {
    bool has_faults = false;
    TextLines lines(path);
    while (const auto line = lines.next()) {
        try {
            for (const Fault& fault : encoder.add(*line)) {
                log.add(fault, [&] { return lines.place() + ": warning"; });
                has_faults = true;
            }
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", lines.place(), error.what()));
        }
    }
    encoder.finish();
    return has_faults;
}

ExitStatus run_encode(const Arguments& arguments) {
    const auto output = arguments.text("output");
    if (!output) {
        throw Error("say where to write with -o FILE, or -o - for stdout");
    }
    const std::vector<std::string> inputs =
        arguments.operands().empty() ? std::vector<std::string>{"-"} : arguments.operands();
    const Catalog catalog = catalog_from(arguments);
    const Editions editions(catalog, pins_from(arguments, catalog));
    const auto writer = open_writer(*output, {.inputs = inputs});
    std::uint64_t packets = 0;
    JsonEncoder encoder(editions, [&](const Packet& packet) {
        writer->write(packet);
        ++packets;
    });
    FaultLog log(arguments.count("max-findings").value_or(10));
    bool has_faults = false;
    for (const std::string& input : inputs) {
        has_faults = encode_lines(input, encoder, log) || has_faults;
    }
    log.finish();
    if (packets == 0) {
        throw Error("there was no record to encode");
    }
    writer->commit();
    return has_faults && arguments.has("strict") ? ExitStatus::failed : ExitStatus::passed;
}

const Registration encode_registration{{
    .name = "encode",
    .summary = "Turn JSON lines, as decode writes them, into a recording",
    .operands = "[JSONL...]",
    .examples = "  northmark decode traffic.pcap --format jsonl | northmark encode - -o copy.pcap\n"
                "  echo '{\"cat\":10,\"items\":{\"010\":{\"SAC\":0,\"SIC\":7},\"000\":2,"
                "\"140\":32.0}}' |\n      northmark encode -o cycle.ast\n",
    .declare_options = declare_encode_options,
    .run = run_encode,
}};

}  // namespace
}  // namespace northmark::cli
