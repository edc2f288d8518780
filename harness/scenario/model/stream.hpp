#pragma once

#include <variant>

#include "harness/generate/traffic.hpp"
#include "harness/io/recording.hpp"
#include "harness/records/selection/selection.hpp"
#include "harness/replay/impairments/impairment.hpp"
#include "harness/replay/pacing/schedule.hpp"
#include "harness/replay/rewriting/rewriter.hpp"
#include "harness/replay/routing/route_condition.hpp"
#include "harness/scenario/model/channel.hpp"
#include "harness/scenario/model/timed_packet.hpp"

namespace northmark::scenarios {

inline constexpr std::uint64_t most_packets_in_a_run = 20'000'000;

struct RecordedFiles {
    std::vector<std::string> paths;
    InputOptions options;
};

struct ChannelRoute {
    RouteCondition condition;
    ChannelIndex channel = 0;
};

struct PlacedFault {
    Impairment fault;
    YamlPlace place;
};

struct Stream {
    YamlPlace place;
    /// The last are the records that are written in the scenario, encoded.
    std::variant<RecordedFiles, TrafficOptions, TimedPackets> source;
    Selection selection;
    ScheduleOptions schedule;
    std::vector<ChannelRoute> routes;
    std::vector<ChannelIndex> to;  ///< For what takes no route.
    RewriteOptions rewriting;
    std::vector<PlacedFault> faults;
    std::uint64_t fault_seed = 0;
};

}  // namespace northmark::scenarios
