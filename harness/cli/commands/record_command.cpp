#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "harness/cli/command.hpp"
#include "harness/cli/live_recording.hpp"
#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/selection_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/io/live_capture.hpp"
#include "harness/io/network/live_source.hpp"
#include "harness/io/rotating_writer.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/size.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

void declare_record_options(po::options_description& options) {
    auto add = options.add_options();
    add("output,o", value("FILE"), "write a .pcap, or else .final or .ast; - is a pcap on stdout");
    add("rotate-size", value("SIZE"), "begin a new file at this size, such as 100M");
    add("rotate-time", value("TIME"), "begin a new file this often, such as 1h");
    declare_live_options(options);
    declare_capture_options(options);
    declare_selection_options(options);
    declare_edition_options(options);
}

Rotation rotation_from(const Arguments& arguments) {
    Rotation rotation{.period = arguments.duration("rotate-time")};
    if (const auto size = arguments.text("rotate-size")) {
        rotation.octets = parse_size(*size);
        if (!rotation.octets) {
            throw Error(fmt::format("--rotate-size takes a size such as 100M, not '{}'", *size));
        }
    }
    return rotation;
}

std::string recording_path_from(const Arguments& arguments) {
    const auto path = arguments.text("output");
    if (!path) {
        throw Error("say where to write, with -o FILE");
    }
    if (*path == "-" && ::isatty(STDOUT_FILENO) != 0) {
        throw Error("stdout is a terminal: redirect it, or give a file");
    }
    return *path;
}

std::vector<std::unique_ptr<Receiver>> connect_feeds(const Arguments& arguments,
                                                     const Catalog& catalog) {
    if (arguments.operands().empty()) {
        throw Error("no feed: give an address such as udp://:8600");
    }
    refuse_filters_without_capture(arguments);
    InputOptions options = input_options_from(arguments);
    options.catalog = &catalog;
    std::vector<std::unique_ptr<Receiver>> receivers;
    for (const std::string& operand : arguments.operands()) {
        receivers.push_back(open_feed(parse_network_address(operand), options));
    }
    for (const auto& receiver : receivers) {
        receiver->await_peer({});
    }
    return receivers;
}

bool is_pcap_path(const std::string& path) {
    const std::string extension = std::filesystem::path(path).extension();
    return extension.empty() || extension.starts_with(".pcap");
}

void report_files(const RotatingWriter& writer) {
    if (writer.file_count() > 1) {
        fmt::print(stderr, "wrote {}, {} to {}\n", counted(writer.file_count(), "file"),
                   writer.first_path(), writer.current_path());
    } else if (writer.first_path() != "-") {
        fmt::print(stderr, "wrote {}\n", writer.first_path());
    }
}

ExitStatus run_record(const Arguments& arguments) {
    const std::string path = recording_path_from(arguments);
    const Rotation rotation = rotation_from(arguments);
    const Catalog catalog = catalog_from(arguments);
    Editions editions(catalog, pins_from(arguments, catalog));
    Selection selection = selection_from(arguments, catalog);

    // The file comes last, so that a port in use does not cost an earlier recording.
    std::optional<RotatingWriter> writer;
    LiveOptions limits{.duration = arguments.duration("duration"),
                       .count = arguments.count("count"),
                       .on_wait = [&writer] { writer->flush(); }};
    auto receivers = connect_feeds(arguments, catalog);
    std::vector<const Receiver*> feeds;
    std::ranges::transform(receivers, std::back_inserter(feeds),
                           [](const auto& one) { return one.get(); });
    // A pcap keeps datagrams as they came. Other containers, and selecting, need the bare blocks.
    const bool unwraps = !selection.admits_all_records() || !is_pcap_path(path);
    const auto recording = open_live_recording(std::move(receivers), std::move(limits),
                                               {.catalog = &catalog}, unwraps);
    std::set<CaptureRule> findings;
    recording->on_finding([&](const CaptureFinding& finding) {
        const bool is_new = findings.insert(finding.rule).second;
        if (finding.rule != CaptureRule::dropped &&
            (is_new || finding.rule == CaptureRule::outage ||
             finding.rule == CaptureRule::silent)) {
            fmt::print(stderr, "{}: {}\n", to_string(info(finding.rule).severity), finding.message);
        }
    });
    writer.emplace(path, rotation);
    catch_interrupts();
    for (const Receiver* feed : feeds) {
        fmt::print(stderr, "listening on {}\n", feed->name());
    }

    std::vector<std::uint64_t> packets(feeds.size());
    SelectedPackets selected(*recording, editions, std::move(selection));
    while (const Packet* packet = selected.next()) {
        writer->write(*packet);
        ++packets[packet->input];
    }
    writer->commit();

    for (std::size_t feed = 0; feed < feeds.size(); ++feed) {
        fmt::print(stderr, "{}: {} recorded, {} dropped by the kernel\n", feeds[feed]->name(),
                   counted(packets[feed], "packet"), with_commas(feeds[feed]->drops()));
    }
    if (!findings.contains(CaptureRule::silent) && std::ranges::max(packets) == 0) {
        fmt::print(stderr, "warning: packets came, but none was selected\n");
    }
    warn_of_editions(editions);
    report_files(*writer);
    if (findings.contains(CaptureRule::dropped)) {
        throw Error("the recording has gaps: raise net.core.rmem_max, or use a faster disk");
    }
    if (findings.contains(CaptureRule::outage)) {
        throw Error("the recording has gaps: a feed had no connection for a time");
    }
    return ExitStatus::passed;
}

const Registration record_command({
    .name = "record",
    .summary = "Capture live UDP, multicast and TCP feeds into a pcap",
    .operands = "ADDRESS...",
    .examples =
        "  northmark record udp://:8600 -o feed.pcap --duration 10min\n"
        "  northmark record 'udp://232.1.1.1:8600?interface=eth1&source=10.0.0.5' -o feed.pcap\n"
        "  northmark record tcp://radar:4000 'tcp://:4001?listen' -o day.pcap --rotate-time 1h\n",
    .declare_options = declare_record_options,
    .run = run_record,
});

}  // namespace
}  // namespace northmark::cli
