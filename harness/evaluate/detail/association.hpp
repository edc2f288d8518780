#pragma once

#include <array>
#include <deque>
#include <memory>

#include "harness/evaluate/detail/reference_window.hpp"

namespace northmark::evaluate_detail {

/// How far ahead a track is looked at before one of its reports is paired, in seconds.
constexpr double look_ahead = 10;

/// A report that waits to be paired, with the targets that it may be of.
struct PendingReport {
    static constexpr std::size_t most_near = 4;

    TargetReport report;
    EastNorth local;
    std::uint64_t by_address = 0;  ///< A serial, or 0.
    double address_distance = 0;
    std::array<ReferenceWindow::Neighbour, most_near>
        near{};  ///< Within the gate, the nearest first.

    [[nodiscard]] std::optional<double> distance_to(std::uint64_t serial) const;
};

/// One track of the input, or one report that belongs to none.
struct InputTrack : std::enable_shared_from_this<InputTrack> {
    std::uint64_t number = 0;  ///< As sent.
    bool is_numbered = false;
    std::deque<PendingReport> pending;
    double first_time = 0;
    double last_time = 0;
    bool has_ended = false;
    bool is_fixed = false;
    ZoneSet first_zones = 1;
    TargetIdentity identity;

    std::uint64_t target = 0;  ///< The serial of the one that it was last paired with.
    double last_near = 0;      ///< When it was last within the gate of that.
    std::uint64_t reports = 0;
    std::uint64_t false_reports = 0;

    EastNorth fixed_mean;  ///< Of a test transponder.
    std::uint64_t fixed_positions = 0;
};

/// The serial of the target that the track's first pending report is of, or 0. A track stays with
/// its target, also through reports that are far off, until most of what follows fits another
/// better.
[[nodiscard]] std::uint64_t associate(const InputTrack& track, double gate);

}  // namespace northmark::evaluate_detail
