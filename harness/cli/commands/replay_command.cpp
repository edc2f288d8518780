#include <algorithm>

#include <fmt/core.h>

#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/replay_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/replay/pacing/pacer.hpp"
#include "harness/replay/summary.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/ordered_work.hpp"
#include "harness/support/output_file.hpp"

namespace northmark::cli {
namespace {

void declare_replay_options(po::options_description& options) {
    declare_sending_options(options);
    options.add_options()("report", value("json=FILE"), "write the statistics as JSON too");
    declare_reading_options(options);
    declare_live_options(options);
}

/// The selected packets of the INPUT operands, as often as there are loops.
class ReplayInput {
public:
    ReplayInput(const Arguments& arguments, const ScheduleOptions& schedule)
        : arguments_(arguments),
          options_(options_for(arguments, schedule)),
          reading_(arguments, options_) {
        if (schedule.loops != 1 && !reading_.recording().can_reopen()) {
            throw Error("--loop needs files: a pipe or a live feed cannot be read again");
        }
        options_.catalog = &reading_.catalog();
    }

    [[nodiscard]] Reading& reading() { return reading_; }

    /// Ends the life of what it gave before. Only the first loop reports damage.
    std::unique_ptr<PacketSource> open_loop() {
        if (std::exchange(is_first_loop_, false)) {
            // Detecting editions holds packets back, which a slow pipe would feel.
            return selected(looks_into_records() ? reading_.packets() : reading_.recording());
        }
        reopened_ = open_recordings(arguments_.operands(), options_);
        return selected(*reopened_);
    }

private:
    static InputOptions options_for(const Arguments& arguments, const ScheduleOptions& schedule) {
        InputOptions options = input_options_from(arguments);
        options.progress = false;
        options.stamp = schedule.pace == Pace::recorded || arguments.has("restamp") ||
                        arguments.has("from") || arguments.has("until");
        options.merge_by_time = std::ranges::none_of(arguments.operands(), is_network_address) &&
                                files_in(arguments.operands()).size() > 1;
        return options;
    }

    [[nodiscard]] bool looks_into_records() const {
        return std::ranges::any_of(std::array{"restamp", "set", "map", "source", "where"},
                                   [this](const char* option) { return arguments_.has(option); });
    }

    std::unique_ptr<PacketSource> selected(PacketSource& packets) {
        return std::make_unique<SelectedPackets>(packets, reading_.editions(),
                                                 reading_.selection());
    }

    const Arguments& arguments_;
    InputOptions options_;
    Reading reading_;
    std::unique_ptr<Recording> reopened_;
    bool is_first_loop_ = true;
};

std::unique_ptr<OutputFile> open_replay_report(const Arguments& arguments) {
    constexpr std::string_view prefix = "json=";
    const auto request = arguments.text("report");
    if (!request) {
        return nullptr;
    }
    if (!request->starts_with(prefix) || *request == prefix) {
        throw Error(fmt::format("replay's --report takes json=FILE, not '{}'", *request));
    }
    const std::string path = request->substr(prefix.size());
    const auto is_stdout = [](const std::string& to) { return to == "-" || to.ends_with("=-"); };
    if (path == "-" && (std::ranges::any_of(arguments.texts("to"), is_stdout) ||
                        std::ranges::any_of(arguments.texts("map"), is_stdout))) {
        throw Error("the packets and the report cannot both go to stdout");
    }
    return std::make_unique<OutputFile>(path, arguments.operands());
}

CaptureTime choose_start(std::optional<CaptureTime> wanted, ReplayClock& clock) {
    const CaptureTime now = clock.now();
    if (!wanted) {
        return now + replay_lead_time;
    }
    if (*wanted < now) {
        throw Error(fmt::format("--start-at {} passed {} ago", format_time(*wanted),
                                format_duration(now - *wanted)));
    }
    fmt::print(stderr, "starting at {}, in {}\n", format_time(*wanted),
               format_duration(*wanted - now));
    return approach_wall_time(*wanted, clock);
}

/// Follows the departures, so that the user hears of a backlog before a long replay ends.
class PaceWatch {
public:
    explicit PaceWatch(CaptureTime start) : start_(start) {}

    void operator()(const Departure& departure) {
        if (!departure.packet.paced) {
            return;
        }
        ++packets_;
        last_due_ = departure.packet.due;
        const Duration lateness = departure.time - (start_ + last_due_);
        if (lateness > std::chrono::seconds{1} && !std::exchange(has_warned_, true)) {
            fmt::print(stderr, "warning: cannot keep up: packet {} left {} late\n",
                       departure.packet.number, format_duration(lateness));
        }
    }

    [[nodiscard]] bool saw_no_gaps() const {
        constexpr std::uint64_t harmless_burst = 20;
        return packets_ > harmless_burst && last_due_ == Duration{0};
    }

private:
    CaptureTime start_;
    Duration last_due_{0};
    std::uint64_t packets_ = 0;
    bool has_warned_ = false;
};

ReplaySummary send_input(const Arguments& arguments, ReplayInput& input,
                         const ScheduleOptions& schedule_options) {
    RewriteOptions rewriting = rewrite_options_from(arguments, input.reading().catalog());
    const std::optional<CaptureTime> wanted_start = start_time_from(arguments);
    ReplayDestinations destinations(arguments);
    if (schedule_options.pace != Pace::max) {
        destinations.keep_independent();
    }
    auto schedule = std::make_unique<Schedule>([&] { return input.open_loop(); }, schedule_options);
    const Schedule& scheduled = *schedule;
    catch_interrupts();
    destinations.await_peers();

    SystemReplayClock clock;
    const CaptureTime start = choose_start(wanted_start, clock);
    if (rewriting.restamp) {
        rewriting.restamp->start = start;
        rewriting.restamp->clock = &clock;
    }
    Editions& editions = input.reading().editions();
    const EditionOfBlock edition_of = [&](const Block& block) { return editions.of(block); };
    auto routed = std::make_unique<Router>(std::move(schedule), edition_of, destinations.routing());
    const Router& router = *routed;
    Rewriter rewriter(std::move(routed), edition_of, rewriting);

    PaceWatch watch(start);
    const PacerOptions pacing{
        .start = start,
        .observer = std::ref(watch),
        .fatal_closes =
            destinations.senders().size() + (destinations.routing().to_original ? 1 : 0),
        .has_standby = schedule_options.pace != Pace::max && default_workers() > 1};
    ReplaySummary summary{.statistics = pace(rewriter, clock, pacing),
                          .rewriting = rewriter.counts(),
                          .had_no_gaps = watch.saw_no_gaps(),
                          .unrouted_packets = router.unrouted_packets(),
                          .recorded_span = scheduled.recorded_span(),
                          .expected_duration = scheduled.expected_duration()};
    finish_sending(destinations.senders(), summary);
    finish_sending(router.original_senders(), summary);
    for (std::size_t index = 0; index < rewriting.assignments.size(); ++index) {
        if (summary.rewriting.values_set[index] == 0) {
            summary.idle_assignments.push_back(rewriting.assignments[index].path());
        }
    }
    return summary;
}

/// Throws unless the replay did all that it was asked to.
void require_whole_replay(const ReplaySummary& summary, bool is_endless) {
    const ReplayStatistics& statistics = summary.statistics;
    if (statistics.end == ReplayEnd::input_failed) {
        throw Error(statistics.input_error);
    }
    if (statistics.end == ReplayEnd::destination_closed) {
        throw Error("the receiver closed the stream before the end");
    }
    if (statistics.end == ReplayEnd::stopped && !is_endless) {
        throw Error("interrupted");
    }
    if (statistics.unsent() != 0) {
        throw Error("not every packet could be sent");
    }
    if (!summary.undelivered.empty()) {
        throw Error("not every packet was delivered");
    }
    if (statistics.packets == 0) {
        throw Error("nothing was sent: no packet was selected and had a destination");
    }
}

ExitStatus run_replay(const Arguments& arguments) {
    const ScheduleOptions schedule = schedule_options_from(arguments);
    const auto report = open_replay_report(arguments);
    ReplayInput input(arguments, schedule);
    const ReplaySummary summary = send_input(arguments, input, schedule);

    warn_of_editions(input.reading().editions());
    const ExitStatus status = conclude_reading(input.reading().recording());
    fmt::print(stderr, "{}", to_text(summary));
    if (report) {
        report->write(to_json(summary));
        report->commit();
    }
    require_whole_replay(summary, schedule.loops == 0 || input.reading().is_live());
    return status;
}

const Registration replay_command({
    .name = "replay",
    .summary = "Send a recording at its recorded pace",
    .operands = "INPUT...",
    .examples =
        "  northmark replay traffic.pcap --to udp://127.0.0.1:8600\n"
        "  northmark replay smr.ast mlat.ast --to udp://tracker:8600 --restamp --loop 0\n"
        "  northmark replay day.pcap --from 12:00 --until 12:10 --speed 4 --to tcp://gateway:4000\n"
        "  northmark replay lan.pcap --map 'cat:48=udp://239.1.1.48:8600?interface=eth1&ttl=2'\n"
        "  northmark replay traffic.pcap --set SIC=9 --speed max --to - > changed.ast\n",
    .declare_options = declare_replay_options,
    .run = run_replay,
});

}  // namespace
}  // namespace northmark::cli
