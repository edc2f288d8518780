#pragma once

#include "harness/scenario/model/scenario.hpp"
#include "harness/scenario/run/input.hpp"
#include "harness/scenario/run/packet_spool.hpp"

namespace northmark::scenarios {

/// A dry run reads no more than this, unless an input file has to be written.
inline constexpr std::uint64_t most_packets_in_dry_run = 500'000;

/// What is known of a run's input before it starts.
struct InputPlan {
    Duration input_end{0};  ///< When the last packet that was read is due.
    bool is_whole = true;   ///< All were read.
    std::optional<Duration> foreseen_end;
    std::unique_ptr<PacketSpool> filed;  ///< The packets of the input files, if there are any.
};

/// Reads the input and sends nothing, so that its mistakes show before a system starts. It writes
/// the input files into `scratch`, if that is given. Throws `Error`.
[[nodiscard]] InputPlan dry_run(const Scenario& scenario, RunInput& input,
                                const std::string& scratch = "");

/// The scenario time up to which the harness listens, however silent the system is.
[[nodiscard]] Duration least_listening(const Scenario& scenario, Duration input_end);

}  // namespace northmark::scenarios
