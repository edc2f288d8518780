#include <filesystem>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/support/output_file.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

void declare_generate_options(po::options_description& options) {
    auto add = options.add_options();
    add("output,o", value("FILE"),
        "where to write; the extension picks the container, - is stdout");
    add("container", value("NAME"),
        "write this container, such as pcap, pcap-us, final or raw, whatever the extension");
    add("kind", value("KIND"), "moving (the default), coverage or malformed");
    add("category", values("N[,N...]"),
        "the categories to write; moving traffic has 10 by default");
    add("seed", value("N"), "the same seed gives the same octets (default 1)");
    add("start", value("TIME"), "ISO 8601, or 'now' (default 2024-01-01T12:00:00Z)");
    add("targets", value("N"), "moving: how many targets there are at any time (default 20)");
    add("duration", value("TIME"), "moving: how long it lasts (default 60s)");
    add("truth", value("FILE"), "moving: write where each target really was, as CSV");
    add("origin", value("LAT,LON"),
        "moving: where the airport and every source are (default 55,3)");
    add("errors", values("[SAC/SIC:]LIST"),
        "moving: what sensors get wrong, as in "
        "noise=5m,bias-east=3m,bias-north=0m,miss=5%,false-plots=1 (repeatable)");
    add("encounters", "moving: let six targets cross, pass closely and stop in line");
    add("rule", values("ID[,ID...]"),
        "malformed: plant only these rules, requirements, or families as in field.*");
    add("labels", value("FILE"), "malformed: list each fault's packet and rule as JSON lines");
    add("clean-twin", "malformed: write the same traffic without its faults");
    declare_edition_options(options);
}

CaptureTime generation_start(const std::string& text) {
    if (text == "now") {
        return std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
    }
    const auto time = parse_time(text);
    if (!time) {
        throw Error(fmt::format(
            "--start takes 'now' or a time such as 2024-01-01T23:59:30Z, not '{}'", text));
    }
    return *time;
}

void refuse_options_of_other_kinds(const Arguments& arguments, TrafficKind kind) {
    constexpr std::array<std::pair<const char*, const char*>, 9> kind_of_option{{
        {"truth", "moving"},
        {"origin", "moving"},
        {"errors", "moving"},
        {"encounters", "moving"},
        {"targets", "moving"},
        {"duration", "moving"},
        {"rule", "malformed"},
        {"labels", "malformed"},
        {"clean-twin", "malformed"},
    }};
    for (const auto& [option, its_kind] : kind_of_option) {
        if (arguments.has(option) && traffic_kind_named(its_kind) != kind) {
            throw Error(fmt::format("--{} goes with --kind {}", option, its_kind));
        }
    }
}

TrafficOptions traffic_options_from(const Arguments& arguments, const Catalog& catalog) {
    TrafficOptions options;
    options.kind = traffic_kind_named(arguments.text("kind").value_or("moving"));
    refuse_options_of_other_kinds(arguments, options.kind);
    for (const std::string& word : arguments.list("category")) {
        const auto category = parse_category(word);
        if (!category) {
            throw Error(fmt::format("--category takes numbers from 0 to 255, not '{}'", word));
        }
        options.categories.push_back(*category);
    }
    options.editions = pins_from(arguments, catalog);
    options.seed = arguments.count("seed").value_or(options.seed);
    if (const auto start = arguments.text("start")) {
        options.start = generation_start(*start);
    }
    options.targets = arguments.count("targets").value_or(options.targets);
    options.duration = arguments.duration("duration").value_or(options.duration);
    if (const auto origin = arguments.text("origin")) {
        // All sources have this origin, so the form that `evaluate` takes may name any.
        options.origin = parse_geo_point(std::string_view(*origin).substr(origin->find('=') + 1));
        if (!options.origin) {
            throw Error(fmt::format(
                "--origin takes a latitude and a longitude in degrees, such as 41.3,2.08, not '{}'",
                *origin));
        }
    } else if (arguments.has("truth")) {
        options.origin = TrafficOptions::default_origin;
    }
    std::ranges::transform(arguments.texts("errors"), std::back_inserter(options.errors),
                           parse_sensor_errors);
    options.has_encounters = arguments.has("encounters");
    options.rules = arguments.list("rule");
    options.without_faults = arguments.has("clean-twin");
    return options;
}

Container generated_container(const Arguments& arguments, const std::string& path,
                              TrafficKind kind) {
    const bool needs_pcap = kind == TrafficKind::malformed;
    Container container = needs_pcap ? Container::pcap : Container::raw;
    if (const auto name = arguments.text("container")) {
        container = container_named(*name);
    } else if (path != "-") {
        container = container_for_output(path);
    }
    if (needs_pcap && container != Container::pcap && container != Container::pcap_microseconds &&
        container != Container::pcapng) {
        throw Error(
            "malformed traffic needs a pcap, which keeps its datagrams, flows and times apart");
    }
    return container;
}

void write_fault_labels(const std::vector<FaultLabel>& labels, OutputFile& file) {
    for (const FaultLabel& label : labels) {
        nlohmann::ordered_json line{{"format", 1},
                                    {"packet", label.packet},
                                    {"rule", label.rule},
                                    {"cat", number_of(label.category)}};
        if (!label.path.empty()) {
            line["path"] = label.path;
        }
        line["what"] = label.what;
        if (!label.requirement.empty()) {
            line["requirement"] = label.requirement;
        }
        if (label.is_on_request) {
            line["on_request"] = true;
        }
        file.write(line.dump() + '\n');
    }
}

void write_truth(const std::vector<TruePosition>& positions, OutputFile& file) {
    for (const TruePosition& at : positions) {
        file.write(fmt::format("{},{},{:.8f},{:.8f},{:.1f},{},{},{}\n", format_time(at.time), at.id,
                               at.point.latitude, at.point.longitude, at.point.height,
                               at.address ? fmt::format("{:06X}", *at.address) : "", at.callsign,
                               at.mode_3a ? fmt::format("{:04o}", *at.mode_3a) : ""));
    }
}

void tell_what_was_generated(const GeneratedTraffic& traffic, std::uint64_t packets,
                             const Catalog& catalog) {
    std::string summary = "generated " + counted(packets, "packet");
    if (!traffic.labels.empty()) {
        summary += " with " + counted(traffic.labels.size(), "fault");
    }
    std::string pins;
    for (const EditionPin& pin : traffic.editions) {
        if (catalog.versions(pin.category).size() > 1) {
            pins += " --edition " + to_string(pin);
        }
    }
    fmt::print(stderr, "{}{}{}\n", summary, pins.empty() ? "" : ", as in", pins);
    for (const std::string& note : traffic.notes) {
        fmt::print(stderr, "{}\n", note);
    }
}

ExitStatus generate(const Arguments& arguments) {
    const auto path = arguments.text("output");
    if (!path || !arguments.operands().empty()) {
        throw Error("name the output with -o, as in 'northmark generate -o traffic.pcap'");
    }
    const Catalog catalog = catalog_from(arguments);
    const TrafficOptions options = traffic_options_from(arguments, catalog);
    const Container container = generated_container(arguments, *path, options.kind);
    const std::vector<std::string> definitions = arguments.texts("specs");
    // --labels and --truth go with different kinds.
    const char* const list_option = arguments.has("truth") ? "truth" : "labels";
    std::optional<OutputFile> list_file;
    if (const auto list = arguments.text(list_option)) {
        const auto resolved = [](const std::string& name) {
            return std::filesystem::weakly_canonical(std::filesystem::absolute(name));
        };
        if (resolved(*list) == resolved(*path)) {
            throw Error(fmt::format("--{} and -o name the same file", list_option));
        }
        list_file.emplace(*list, definitions);
    }
    const bool has_truth = arguments.has("truth");
    if (has_truth) {
        list_file->write("time,id,latitude,longitude,height,address,callsign,mode_3a\n");
    }
    const auto traffic = generate_traffic(catalog, options);
    const auto writer = open_writer(*path, {.container = container, .inputs = definitions});
    std::uint64_t packets = 0;
    for (bool has_more = true; has_more;) {
        const Packet* packet = traffic->next();
        has_more = packet != nullptr;
        if (has_more) {
            writer->write(*packet);
            ++packets;
        }
        if (has_truth) {
            write_truth(traffic->truth, *list_file);
        }
    }
    if (packets == 0) {
        throw Error("there is nothing to write: no target was seen in so short a time");
    }
    writer->commit();
    if (list_file) {
        write_fault_labels(traffic->labels, *list_file);
        list_file->commit();
    }
    tell_what_was_generated(*traffic, packets, catalog);
    return ExitStatus::passed;
}

const Registration generate_registration({
    .name = "generate",
    .summary = "Make traffic: moving targets, a coverage set, or labelled faults",
    .operands = "-o FILE",
    .examples =
        "  northmark generate -o traffic.pcap\n"
        "  northmark generate --category 34,48 --targets 200 --duration 10min -o radar.pcap\n"
        "  northmark generate --kind coverage --category 62 -o coverage.pcap\n"
        "  northmark generate --kind malformed --labels faults.jsonl -o faults.pcap\n",
    .declare_options = declare_generate_options,
    .run = generate,
});

}  // namespace
}  // namespace northmark::cli
