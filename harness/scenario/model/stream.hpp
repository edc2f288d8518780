#pragma once

#include <variant>

#include "harness/faults/stream_fault.hpp"
#include "harness/recordings/recording.hpp"
#include "harness/replay/rewriter.hpp"
#include "harness/replay/route_condition.hpp"
#include "harness/replay/schedule.hpp"
#include "harness/scenario/model/channel.hpp"
#include "harness/scenario/model/timed_packet.hpp"
#include "harness/selection/selection.hpp"
#include "harness/traffic/traffic.hpp"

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
    StreamFault fault;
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
