#include "harness/check/stream_rules/thresholds.hpp"

#include <array>
#include <cmath>

#include <fmt/format.h>

#include "harness/support/error.hpp"
#include "harness/support/time.hpp"
#include "northmark/codec/numbers.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

enum class ThresholdKind : std::uint8_t { duration, measure, factor, count };

struct ThresholdEntry {
    std::string_view name;
    double StreamThresholds::* member;
    ThresholdKind kind;
    std::string_view meaning;
};

constexpr std::array<ThresholdEntry, 15> threshold_entries{{
    {"time-order", &StreamThresholds::time_order, ThresholdKind::duration,
     "how far a source's time of day may step back"},
    {"duplicate-window", &StreamThresholds::duplicate_window, ThresholdKind::duration,
     "how long a record is remembered, to know its copy"},
    {"latency", &StreamThresholds::latency, ThresholdKind::duration,
     "how far a time of day may be from the capture time"},
    {"gap", &StreamThresholds::gap, ThresholdKind::duration,
     "how long a busy source may be silent"},
    {"busy-rate", &StreamThresholds::busy_rate, ThresholdKind::measure,
     "the records a second from which a source is busy"},
    {"period-factor", &StreamThresholds::period_factor, ThresholdKind::factor,
     "after how many periods a periodic message is missing"},
    {"track-reuse", &StreamThresholds::track_reuse, ThresholdKind::duration,
     "how long the number of an ended track must stay unused"},
    {"track-timeout", &StreamThresholds::track_timeout, ThresholdKind::duration,
     "how long a track lives without an update"},
    {"max-speed", &StreamThresholds::max_speed, ThresholdKind::measure,
     "the fastest that a target moves, in m/s"},
    {"surface-speed", &StreamThresholds::surface_speed, ThresholdKind::measure,
     "the same for a surface sensor or tracker"},
    {"position-noise", &StreamThresholds::position_noise, ThresholdKind::measure,
     "how far a position may be off, in m"},
    {"velocity-factor", &StreamThresholds::velocity_factor, ThresholdKind::factor,
     "the factor from which a velocity's scale is wrong"},
    {"velocity-samples", &StreamThresholds::velocity_samples, ThresholdKind::count,
     "how many comparisons are needed to decide on that scale"},
    {"max-sources", &StreamThresholds::max_sources, ThresholdKind::count,
     "how many sources are remembered"},
    {"max-tracks", &StreamThresholds::max_tracks, ThresholdKind::count,
     "how many live tracks and addresses are remembered"},
}};

constexpr double largest_threshold_count = 10'000'000;

std::optional<double> parse_threshold(ThresholdKind kind, std::string_view text) {
    if (kind == ThresholdKind::duration) {
        const auto duration = parse_duration(text);
        if (!duration || duration->count() < 0) {
            return std::nullopt;
        }
        return Seconds(*duration).count();
    }
    const double number = parse_number<double>(text).value_or(-1);
    const bool is_count =
        number >= 1 && number <= largest_threshold_count && number == std::floor(number);
    const bool suits = kind == ThresholdKind::count    ? is_count
                       : kind == ThresholdKind::factor ? number > 1
                                                       : number >= 0;
    return suits ? std::optional(number) : std::nullopt;
}

std::string_view what_suits(ThresholdKind kind) {
    switch (kind) {
        case ThresholdKind::duration:
            return "a duration such as 500ms or 2s";
        case ThresholdKind::measure:
            return "a number of 0 or more, without its unit";
        case ThresholdKind::factor:
            return "a number over 1";
        case ThresholdKind::count:
            break;
    }
    return "a whole number from 1 to 10000000";
}

}  // namespace

void StreamThresholds::set(std::string_view name, std::string_view value) {
    std::vector<std::string> names;
    for (const ThresholdEntry& entry : threshold_entries) {
        names.emplace_back(entry.name);
        if (entry.name != name) {
            continue;
        }
        const auto number = parse_threshold(entry.kind, value);
        if (!number) {
            throw Error(fmt::format("the threshold {} takes {}, not '{}'", name,
                                    what_suits(entry.kind), value));
        }
        this->*entry.member = *number;
        return;
    }
    throw Error(fmt::format("there is no threshold '{}'{}", name, did_you_mean(name, names)));
}

std::vector<ThresholdInfo> stream_thresholds() {
    const StreamThresholds defaults;
    std::vector<ThresholdInfo> listed;
    listed.reserve(threshold_entries.size());
    for (const ThresholdEntry& entry : threshold_entries) {
        const char* unit = entry.kind == ThresholdKind::duration ? "s" : "";
        listed.push_back(
            {entry.name, fmt::format("{}{}", defaults.*entry.member, unit), entry.meaning});
    }
    return listed;
}

}  // namespace northmark
