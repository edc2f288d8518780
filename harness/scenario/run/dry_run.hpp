#pragma once

#include "harness/scenario/model/evidence.hpp"
#include "harness/scenario/run/input.hpp"

namespace northmark::scenarios {

/// Reads the input to its end and sends nothing, so that its mistakes show before a system starts.
/// Gives the evidence to begin with: `input_end`, and the packets of each file channel.
/// Throws `Error`.
[[nodiscard]] Evidence dry_run(const Scenario& scenario, RunInput& input);

/// The scenario time up to which the harness listens, however silent the system is.
[[nodiscard]] Duration least_listening(const Scenario& scenario, Duration input_end);

/// Writes a pcap, or raw blocks, as the extension says. Throws `Error`.
void write_packets(const TimedPackets& packets, CaptureTime start, const std::string& path);

}  // namespace northmark::scenarios
