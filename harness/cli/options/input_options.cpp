#include "harness/cli/options/input_options.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "harness/cli/live_recording.hpp"
#include "harness/io/live_capture.hpp"
#include "harness/support/interrupt.hpp"
#include "northmark/codec/numbers.hpp"
#include "reports/formats/escape.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

/// Of the findings of one rule, and of the flows that were set aside.
constexpr std::size_t most_lines_printed = 20;

std::unique_ptr<Recording> open_feeds(const Arguments& arguments, const InputOptions& options,
                                      std::function<void()> on_wait) {
    for (const char* option : {"container", "hex"}) {
        if (arguments.has(option)) {
            throw Error(fmt::format("--{} does not apply to a live input", option));
        }
    }
    refuse_filters_without_capture(arguments);
    std::vector<std::unique_ptr<Receiver>> receivers;
    for (const std::string& operand : arguments.operands()) {
        if (!is_network_address(operand)) {
            throw Error(fmt::format("{} cannot be read together with a live input", operand));
        }
        const NetworkAddress address = parse_network_address(operand);
        if (address.transport == Transport::tcp && options.skip != Wrapper{}) {
            throw Error("--skip-head and --skip-tail do not apply to a live TCP input");
        }
        receivers.push_back(open_feed(address, options));
    }
    catch_interrupts();
    for (const auto& receiver : receivers) {
        fmt::print(stderr, "listening on {}\n", terminal_safe(receiver->name()));
    }
    LiveOptions live{.duration = arguments.duration("duration"),
                     .count = arguments.count("count"),
                     .on_wait = std::move(on_wait)};
    return open_live_recording(std::move(receivers), std::move(live), options);
}

void print_capture_finding(const Recording& recording, const CaptureFinding& finding) {
    std::string place = recording.inputs().at(finding.input).name;
    if (finding.packet) {
        place += fmt::format(", packet {}", *finding.packet);
    }
    if (finding.offset) {
        place += fmt::format(", offset {}", *finding.offset);
    }
    const RuleInfo& rule = info(finding.rule);
    fmt::print(stderr, "{}: {} {}: {}\n", terminal_safe(place), to_string(rule.severity), rule.id,
               terminal_safe(finding.message));
}

void print_findings_of(Recording& recording) {
    recording.on_finding([&recording, counts = std::map<CaptureRule, std::uint64_t>{}](
                             const CaptureFinding& finding) mutable {
        const std::uint64_t count = ++counts[finding.rule];
        if (count <= most_lines_printed) {
            print_capture_finding(recording, finding);
        } else if (count == most_lines_printed + 1) {
            fmt::print(stderr, "further {} findings are not shown\n", info(finding.rule).id);
        }
    });
}

std::size_t wrapper_size_from(const Arguments& arguments, const std::string& option) {
    constexpr std::uint64_t largest = 65535;
    const std::uint64_t size = arguments.count(option).value_or(0);
    if (size > largest) {
        throw Error(fmt::format("--{} takes at most {} octets, not {}", option, largest, size));
    }
    return size;
}

std::vector<std::uint16_t> ports_from(const Arguments& arguments) {
    std::vector<std::uint16_t> ports;
    for (const std::string& list : arguments.texts("port")) {
        for (std::size_t start = 0; start <= list.size();) {
            const std::size_t stop = std::min(list.find(',', start), list.size());
            const auto port = parse_number<std::uint16_t>(list.substr(start, stop - start));
            if (!port) {
                throw Error(fmt::format("--port takes numbers up to 65535, not '{}'", list));
            }
            ports.push_back(*port);
            start = stop + 1;
        }
    }
    return ports;
}

}  // namespace

void declare_input_options(po::options_description& options) {
    auto add = options.add_options();
    add("container", value("NAME"),
        "read the input as pcap, pcapng, raw, final, final-seq, gps, oradis, rff, rply, simple or "
        "hex, whatever its "
        "content suggests");
    add("skip-head", value("N"), "cut N foreign octets from the start of each datagram");
    add("skip-tail", value("N"), "cut N foreign octets from the end of each datagram");
    declare_capture_options(options);
    add("hex", values("HEX"), "read this datagram (repeatable)");
}

void declare_capture_options(po::options_description& options) {
    auto add = options.add_options();
    add("port", values("N"), "in a capture, take this port as ASTERIX and no other (repeatable)");
    add("filter", value("BPF"), "in a capture, set aside what this tcpdump filter does not match");
}

void refuse_filters_without_capture(const Arguments& arguments) {
    const bool has_capture = std::ranges::any_of(
        arguments.operands(),
        [](const std::string& operand) { return operand.starts_with("pcap://"); });
    for (const char* option : {"port", "filter"}) {
        if (arguments.has(option) && !has_capture) {
            throw Error(
                fmt::format("--{} does not apply to a live input other than pcap://", option));
        }
    }
}

void declare_live_options(po::options_description& options) {
    auto add = options.add_options();
    add("duration", value("TIME"), "listen to a live input for this long, such as 30s");
    add("count", value("N"), "listen to a live input for this many packets");
}

InputOptions input_options_from(const Arguments& arguments) {
    InputOptions options{
        .skip = {wrapper_size_from(arguments, "skip-head"),
                 wrapper_size_from(arguments, "skip-tail")},
        .ports = ports_from(arguments),
        .filter = arguments.text("filter").value_or(""),
        .hex = arguments.texts("hex"),
        .progress = true,
    };
    if (const auto name = arguments.text("container")) {
        options.container = container_named(*name);
    }
    return options;
}

std::unique_ptr<Recording> open_inputs(const Arguments& arguments, const InputOptions& options,
                                       std::function<void()> on_wait) {
    const std::vector<std::string>& operands = arguments.operands();
    if (operands.empty() && options.hex.empty()) {
        throw Error("no input: give a file, a folder, - for stdin, an address or --hex");
    }
    const bool is_live = std::ranges::any_of(operands, is_network_address);
    for (const char* option : {"duration", "count"}) {
        if (!is_live && arguments.has(option)) {
            throw Error(
                fmt::format("--{} applies only to a udp://, tcp:// or pcap:// input", option));
        }
    }
    auto recording = is_live ? open_feeds(arguments, options, std::move(on_wait))
                             : open_recordings(operands, options);
    print_findings_of(*recording);
    return recording;
}

ExitStatus conclude_reading(const Recording& recording) {
    const std::vector<SkippedTraffic> skipped = recording.skipped();
    const std::size_t shown = std::min(skipped.size(), most_lines_printed);
    for (const SkippedTraffic& traffic : std::span(skipped).first(shown)) {
        fmt::print(stderr, "set aside: {}, {} ({})\n", traffic.what,
                   counted(traffic.packets, "packet"), traffic.reason);
    }
    if (shown < skipped.size()) {
        fmt::print(stderr, "set aside: {} more, which 'northmark inspect' lists\n",
                   with_commas(skipped.size() - shown));
    }
    for (const std::string& hint : recording.hints()) {
        fmt::print(stderr, "hint: {}\n", terminal_safe(hint));
    }
    return recording.error_count() == 0 ? ExitStatus::passed : ExitStatus::failed;
}

}  // namespace northmark::cli
