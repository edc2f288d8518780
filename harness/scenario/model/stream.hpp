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

struct RecordedFiles {
    std::vector<std::string> paths;
    InputOptions options;
};

/// A file that is no ASTERIX.
struct PlainFile {
    enum class Cut : std::uint8_t {
        lines,
        timed_lines,  ///< Each opens with its time in seconds, and a blank.
        pieces,
    };

    std::string path;
    Cut cut = Cut::lines;
    std::size_t piece_size = 1024;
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
    std::variant<RecordedFiles, TrafficOptions, PlainFile, TimedPackets> source;
    Selection selection;
    ScheduleOptions schedule;
    std::vector<ChannelRoute> routes;
    std::vector<ChannelIndex> to;  ///< For what takes no route.
    RewriteOptions rewriting;
    std::vector<PlacedFault> faults;
    std::uint64_t fault_seed = 0;
};

}  // namespace northmark::scenarios
