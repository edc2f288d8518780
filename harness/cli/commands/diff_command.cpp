#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/selection_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/compare/diff/compare.hpp"
#include "harness/io/network/address.hpp"
#include "northmark/codec/numbers.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

void declare_diff_options(po::options_description& options) {
    auto add = options.add_options();
    add("key", values("PATH"),
        "pair records by these fields, in any order (repeat it, or use commas)");
    add("ignore", values("PATH"), "leave out these items or fields; 'encoding' for spare bits");
    add("tolerance", values("PATH=N"), "let numbers differ by N, in their own unit");
    add("max-differences", value("N"),
        "list the first N differences (default 10); all are counted");
    add("window", value("N"), "hold up to N records of each side to pair them (default 20000)");
    declare_reading_options(options);
}

FieldTolerance parse_field_tolerance(const std::string& text) {
    const std::size_t split = text.find('=');
    const auto amount = parse_number<double>(split == text.npos ? "" : text.substr(split + 1));
    if (!amount || *amount < 0) {
        throw Error(
            fmt::format("--tolerance takes PATH=NUMBER, such as I010/042=2, not '{}'", text));
    }
    return {text.substr(0, split), *amount};
}

CompareOptions compare_options_from(const Arguments& arguments, const Catalog& catalog) {
    CompareOptions options{.keys = arguments.list("key"), .ignored = arguments.list("ignore")};
    for (const std::string& text : arguments.list("tolerance")) {
        options.tolerances.push_back(parse_field_tolerance(text));
    }
    options.max_listed = arguments.count("max-differences").value_or(options.max_listed);
    options.window = arguments.count("window").value_or(options.window);
    if (options.window == 0) {
        throw Error("--window takes a number of 1 or more");
    }
    validate(options, catalog);
    return options;
}

/// Opens one side. A source that both sides have is read in the edition found for the first.
std::unique_ptr<Recording> open_diff_side(const std::string& path, const InputOptions& options,
                                          Editions& editions) {
    auto recording = open_inputs(Arguments({}, {path}), options);
    if (recording->can_reopen()) {
        InputOptions quiet = options;
        quiet.progress = false;
        editions.survey(*open_recordings({path}, quiet), Editions::surveyed_octets);
    }
    return recording;
}

ExitStatus print_comparison(const CompareResult& result, bool data_was_lost) {
    if (result.records_in_a() == 0 && result.records_in_b() == 0) {
        throw Error("nothing was compared: neither side has a record, or none that is selected");
    }
    const std::string differences = differences_of(result);
    fmt::print("{}{}", differences, differences.empty() ? "" : "\n");
    if (result.undecoded > 0) {
        fmt::print("note: {} could not be decoded, and counted as records by their octets\n",
                   counted(result.undecoded, "block"));
    }
    if (data_was_lost) {
        fmt::print("note: data was lost in reading, so the recordings are not known to be equal\n");
    }
    const bool is_equal = result.is_equal() && !data_was_lost;
    const char* unequal = result.is_equal() ? "INCOMPLETE" : "DIFFERENT";
    fmt::print("{}: {}\n", is_equal ? "SAME" : unequal, summary_of(result));
    return is_equal ? ExitStatus::passed : ExitStatus::failed;
}

ExitStatus diff_recordings(const Arguments& arguments) {
    const std::vector<std::string>& sides = arguments.operands();
    if (sides.size() != 2 || arguments.has("hex")) {
        throw Error("diff takes two recordings, A and B; hex text may stand in a file");
    }
    if (sides[0] == "-" && sides[1] == "-") {
        throw Error("only one side can come from stdin");
    }
    if (std::ranges::any_of(sides, is_network_address)) {
        throw Error("diff takes recordings; 'northmark record' makes one of a live feed");
    }
    const Catalog catalog = catalog_from(arguments);
    const CompareOptions options = compare_options_from(arguments, catalog);
    const Selection selection = selection_from(arguments, catalog);
    Editions editions(catalog, pins_from(arguments, catalog));

    InputOptions input = input_options_from(arguments);
    input.catalog = &catalog;
    input.stamp = !selection.window.is_open();
    const auto a = open_diff_side(sides[0], input, editions);
    input.progress = false;
    const auto b = open_diff_side(sides[1], input, editions);

    LookAhead packets_a(*a, editions);
    LookAhead packets_b(*b, editions);
    const CompareResult result =
        compare_records(packets_a, packets_b, editions, selection, options);
    warn_of_editions(editions);
    const ExitStatus reading_a = conclude_reading(*a);
    const ExitStatus reading_b = conclude_reading(*b);
    return print_comparison(result, std::max(reading_a, reading_b) != ExitStatus::passed);
}

const Registration diff_registration({
    .name = "diff",
    .summary = "Compare two recordings record by record",
    .operands = "A B",
    .examples = "  northmark diff sent.pcap received.pcap\n"
                "  northmark diff golden.pcap new.pcap --ignore I010/140 --tolerance I010/042=2\n"
                "  northmark diff a.pcap b.pcap --key I062/040,I062/070 --cat 62\n",
    .declare_options = declare_diff_options,
    .run = diff_recordings,
});

}  // namespace
}  // namespace northmark::cli
