#include "harness/cli/options/replay_options.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "harness/records/selection/time_window.hpp"
#include "harness/support/output_file.hpp"

namespace northmark::cli {
namespace {

double positive_number(const Arguments& arguments, const std::string& option) {
    const double number = arguments.number(option).value_or(1);
    if (number <= 0) {
        throw Error(fmt::format("--{} must be above 0", option));
    }
    return number;
}

std::unique_ptr<Sender> open_stdout_sender() {
    if (::isatty(STDOUT_FILENO) != 0) {
        throw Error("stdout is a terminal: redirect it, or give an address");
    }
    return open_sender(FileDescriptor(::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)), "stdout");
}

}  // namespace

void declare_sending_options(po::options_description& options) {
    auto add = options.add_options();
    add("to", values("ADDRESS"),
        "send to udp://HOST:PORT, tcp://HOST:PORT, or - for stdout (repeat it for copies)");
    add("map", values("WHAT=ADDRESS"),
        "send cat:N, source:SAC/SIC, port:N, to:IP[:PORT] or from:IP[:PORT] there instead");
    add("to-original", "send to the UDP addresses in the capture, which may be a live network");
    add("speed", value("X"), "X times the recorded pace, or max");
    add("rate", value("N"), "N packets a second, whatever the recorded pace");
    add("max-gap", value("TIME"), "wait no longer than this between packets");
    add("loop", value("N"), "play N times; 0 is until interrupted");
    add("pause", value("TIME"), "wait this long between loops (default: the mean gap)");
    add("start-at", value("TIME"), "send the first packet at 12:30:00 UTC, or at an ISO 8601 time");
    add("restamp", "move every time of day to now, keeping each record's latency");
    add("latency", value("TIME"), "with --restamp, give every record this latency instead");
    add("set", values("PATH=VALUE"), "rewrite a field: SAC=0, SIC=7, I010/245/CHR=TEST1");
}

ScheduleOptions schedule_options_from(const Arguments& arguments) {
    ScheduleOptions options{.max_gap = arguments.duration("max-gap"),
                            .loops = arguments.count("loop").value_or(1),
                            .pause = arguments.duration("pause")};
    if (arguments.has("rate") && arguments.has("speed")) {
        throw Error("give --speed or --rate, not both");
    }
    if (arguments.has("rate")) {
        options.pace = Pace::fixed_rate;
        options.rate = positive_number(arguments, "rate");
    } else if (arguments.text("speed") == "max") {
        options.pace = Pace::max;
    } else {
        options.speed = positive_number(arguments, "speed");
    }
    if (options.max_gap && options.pace != Pace::recorded) {
        throw Error("--max-gap shortens recorded gaps, which --rate and --speed max do not keep");
    }
    if (options.pause && !arguments.has("loop")) {
        throw Error("--pause needs --loop");
    }
    return options;
}

std::optional<CaptureTime> start_time_from(const Arguments& arguments) {
    using namespace std::chrono;
    const auto text = arguments.text("start-at");
    if (!text) {
        return std::nullopt;
    }
    const TimeBound bound = parse_time_bound(*text);
    if (bound.kind == TimeBound::Kind::absolute) {
        return CaptureTime{bound.value};
    }
    const CaptureTime now = system_clock::now();
    if (bound.kind == TimeBound::Kind::after_start) {
        return now + bound.value;
    }
    // The nearest such time: a start that was just missed must not turn into a day's wait.
    return round<days>(now - bound.value) + bound.value;
}

RewriteOptions rewrite_options_from(const Arguments& arguments, const Catalog& catalog) {
    RewriteOptions options;
    if (arguments.has("restamp")) {
        options.restamp = RestampOptions{.latency = arguments.duration("latency")};
    } else if (arguments.has("latency")) {
        throw Error("--latency needs --restamp");
    }
    for (const std::string& text : arguments.texts("set")) {
        options.assignments.push_back(parse_field_assignment(text, catalog));
    }
    return options;
}

ReplayDestinations::ReplayDestinations(const Arguments& arguments) {
    routing_.to_original = arguments.has("to-original");
    for (const std::string& text : arguments.texts("map")) {
        const std::size_t equals = text.find('=');
        if (equals == std::string::npos) {
            throw Error(fmt::format(
                "--map takes WHAT=ADDRESS, such as cat:48=udp://127.0.0.1:8648, not '{}'", text));
        }
        routing_.routes.push_back(
            {parse_route_condition(text.substr(0, equals)), open(text.substr(equals + 1))});
    }
    for (const std::string& address : arguments.texts("to")) {
        routing_.others.push_back(open(address));
    }
    if (senders_.empty() && !routing_.to_original) {
        throw Error("say where to send, with --to udp://HOST:PORT, --map or --to-original");
    }
    if (senders_.contains("-")) {
        refuse_to_overwrite("-", arguments.operands());
    }
}

void ReplayDestinations::await_peers() const {
    for (const auto& [address, sender] : senders_) {
        if (address != "-" && parse_network_address(address).listen) {
            fmt::print(stderr, "waiting for a client on {}\n", sender->name());
        }
    }
    for (const auto& [address, sender] : senders_) {
        sender->await_peer({});
    }
}

std::vector<Sender*> ReplayDestinations::senders() const {
    std::vector<Sender*> all;
    all.reserve(senders_.size());
    for (const auto& [address, sender] : senders_) {
        all.push_back(sender.get());
    }
    return all;
}

void ReplayDestinations::keep_independent() {
    routing_.originals_never_block = true;
    if (senders_.size() > 1 || routing_.to_original) {
        std::ranges::for_each(senders(), &Sender::never_block);
    }
}

Sender* ReplayDestinations::open(const std::string& address) {
    std::unique_ptr<Sender>& sender = senders_[address];
    if (!sender) {
        sender =
            address == "-" ? open_stdout_sender() : open_sender(parse_network_address(address));
    }
    return sender.get();
}

}  // namespace northmark::cli
