#pragma once

#include "harness/scenario/systems/process.hpp"

namespace northmark::scenarios {

/// How a process of one system ended.
struct SystemEnd {
    ProcessEnd process;
    bool by_action = false;  ///< The scenario itself ended it.
};

/// What expectations know of a run, beside its traffic.
struct RunFacts {
    CaptureTime start;               ///< Of scenario time.
    Duration input_end{0};           ///< When the last packet is due, of those that have been read.
    bool is_input_end_known = true;  ///< All have been read.

    // Known at the end.
    std::vector<SystemEnd> systems;       ///< In the scenario's order, as far as they were started.
    Duration harness_delay{0};            ///< The longest that the harness kept anything waiting.
    std::uint64_t dropped_at_system = 0;  ///< Datagrams that found a system's socket full.
    bool has_unread_input = false;
};

}  // namespace northmark::scenarios
