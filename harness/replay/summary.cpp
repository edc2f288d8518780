#include "harness/replay/summary.hpp"

#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "reports/model/wording.hpp"

namespace northmark {
namespace {

constexpr int replay_summary_format = 1;

constexpr std::array<std::pair<const char*, double>, 5> lateness_percentiles{
    {{"p50", 50}, {"p90", 90}, {"p99", 99}, {"p99.9", 99.9}, {"max", 100}}};

const char* name_of_end(ReplayEnd end) {
    constexpr std::array names{"complete", "interrupted", "destination closed", "input failed"};
    return names.at(static_cast<std::size_t>(end));
}

std::string describe_sending(const ReplaySummary& summary) {
    const ReplayStatistics& statistics = summary.statistics;
    std::string text = fmt::format("sent {} ({})", counted(statistics.packets, "packet"),
                                   counted(statistics.octets, "octet"));
    if (const double rate = statistics.packets_per_second(); rate > 0) {
        text += fmt::format(" in {}, {} packets/s", format_duration(statistics.duration()),
                            rate < 100 ? fmt::format("{:.3g}", rate)
                                       : with_commas(static_cast<std::uint64_t>(std::round(rate))));
    }
    if (summary.recorded_span && statistics.end == ReplayEnd::complete) {
        text += "; the recording spans " + format_duration(*summary.recorded_span);
    }
    if (statistics.lateness.count() != 0) {
        const char* lead = "\nlateness:";
        for (const auto& [name, percent] : lateness_percentiles) {
            text += fmt::format("{} {} {}", std::exchange(lead, ","), name,
                                format_duration(statistics.lateness.percentile(percent)));
        }
    }
    return text + '\n';
}

std::vector<std::string> warnings_of(const ReplaySummary& summary) {
    std::vector<std::string> warnings;
    if (!summary.statistics.kept_up()) {
        warnings.push_back(
            fmt::format("could not keep up: more than 1% of the packets left over {} late",
                        format_duration(ReplayStatistics::tolerated_lateness)));
    }
    if (const auto expected = summary.expected_duration;
        expected && summary.statistics.end == ReplayEnd::complete &&
        summary.statistics.unsent() == 0 &&
        std::chrono::abs(summary.statistics.duration() - *expected) >
            std::max<Duration>(*expected / 100, std::chrono::seconds{1})) {
        warnings.push_back(fmt::format(
            "the replay took {}, but by the recorded span it should have taken {}{}",
            format_duration(summary.statistics.duration()), format_duration(*expected),
            summary.statistics.kept_up() ? "; the recording's times step back or jump" : ""));
    }
    if (summary.had_no_gaps) {
        warnings.emplace_back(
            "the recording's times do not advance, so all packets were sent at once; try --rate");
    }
    for (const std::string& destination : summary.refused_destinations) {
        warnings.push_back("nothing was listening on " + destination + ", at least for a time");
    }
    if (summary.unrouted_packets != 0) {
        warnings.push_back("left out because they have no destination: all or part of " +
                           counted(summary.unrouted_packets, "packet"));
    }
    if (summary.rewriting.undecodable_blocks != 0) {
        warnings.push_back(counted(summary.rewriting.undecodable_blocks, "block") +
                           " could not be decoded, and were sent unchanged");
    }
    if (summary.rewriting.stale_records != 0) {
        warnings.push_back(counted(summary.rewriting.stale_records, "record") +
                           " kept a recorded latency of over a minute; if the recorder's clock "
                           "was wrong, add --latency 0");
    }
    for (const std::string& path : summary.idle_assignments) {
        warnings.push_back("no record had " + path + " to set");
    }
    return warnings;
}

}  // namespace

std::string to_text(const ReplaySummary& summary) {
    std::string text = describe_sending(summary);
    if (summary.rewriting.restamped_records != 0) {
        text += "restamped " + counted(summary.rewriting.restamped_records, "record") + '\n';
    }
    for (const std::string& warning : warnings_of(summary)) {
        text += "warning: " + warning + '\n';
    }
    for (const auto& [cause, count] : summary.statistics.send_errors) {
        text += fmt::format("error: {} not sent to {}\n", counted(count, "packet"), cause);
    }
    for (const std::string& cause : summary.undelivered) {
        text += fmt::format("error: not all that was sent reached {}\n", cause);
    }
    return text;
}

std::string to_json(const ReplaySummary& summary) {
    using Json = nlohmann::ordered_json;
    const ReplayStatistics& statistics = summary.statistics;
    Json lateness;
    if (statistics.lateness.count() != 0) {
        for (const auto& [name, percent] : lateness_percentiles) {
            lateness[name] = Seconds{statistics.lateness.percentile(percent)}.count();
        }
    }
    const Json json{
        {"format", replay_summary_format},
        {"end", name_of_end(statistics.end)},
        {"packets", statistics.packets},
        {"octets", statistics.octets},
        {"seconds", Seconds{statistics.duration()}.count()},
        {"recorded_seconds",
         summary.recorded_span ? Json(Seconds{*summary.recorded_span}.count()) : Json()},
        {"packets_per_second", statistics.packets_per_second()},
        {"lateness_seconds", lateness},
        {"kept_up", statistics.kept_up()},
        {"send_errors", statistics.unsent()},
        {"send_errors_by_cause", statistics.send_errors},
        {"undelivered", summary.undelivered},
        {"unrouted_packets", summary.unrouted_packets},
        {"restamped_records", summary.rewriting.restamped_records},
        {"undecodable_blocks", summary.rewriting.undecodable_blocks},
        {"warnings", warnings_of(summary)},
    };
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

void finish_sending(std::span<Sender* const> senders, ReplaySummary& summary) {
    ReplayStatistics& statistics = summary.statistics;
    for (Sender* sender : senders) {
        const std::error_code error = sender->finish({});
        if (error == std::errc::operation_canceled) {
            statistics.end =
                statistics.end == ReplayEnd::complete ? ReplayEnd::stopped : statistics.end;
        } else if (error) {
            summary.undelivered.push_back(sender->name() + ": " + error.message());
        }
        if (const std::uint64_t lost = std::min(sender->unreachable_packets(), statistics.packets);
            lost != 0) {
            statistics.send_errors[sender->name() + ": the host cannot be reached"] += lost;
            statistics.packets -= lost;
        }
        if (sender->was_refused()) {
            summary.refused_destinations.push_back(sender->name());
        }
    }
}

}  // namespace northmark
