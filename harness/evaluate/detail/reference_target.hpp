#pragma once

#include <deque>

#include "harness/evaluate/detail/zone_figures.hpp"
#include "harness/evaluate/target_report.hpp"

namespace northmark::evaluate_detail {

struct ReferencePoint {
    double time = 0;
    GeoPoint point;
    EastNorth local;
    ZoneSet zones = 1;
    TargetIdentity identity;  ///< All that is known by then.
};

/// Where a target is at some time between two of its points.
struct ReferenceState {
    GeoPoint point;
    EastNorth local;
    std::optional<EastNorth> velocity;
    const ReferencePoint* before = nullptr;
    const ReferencePoint* after = nullptr;
};

/// One target of the reference: its recent points, and how it has been reported.
class ReferenceTarget {
public:
    /// Points that are more than `longest_gap` seconds apart are not joined.
    ReferenceTarget(std::uint64_t serial, std::string id, double longest_gap, ZoneFigures& zones);

    [[nodiscard]] std::uint64_t serial() const { return serial_; }
    [[nodiscard]] const std::deque<ReferencePoint>& points() const { return points_; }

    /// One that is older than those already passed is dropped.
    void add(ReferencePoint point);
    /// The first point that is not before `time`.
    [[nodiscard]] std::deque<ReferencePoint>::const_iterator first_from(double time) const;
    /// Valid until a point is added or forgotten.
    [[nodiscard]] std::optional<ReferenceState> at(double time) const;

    /// Goes through the points up to `time`, and counts the gaps that end there.
    void pass_to(double time);
    void note_update(double time, EastNorth local);
    /// Forgets what is older, but for the last point.
    void forget_before(double time);
    /// After the last `pass_to`.
    [[nodiscard]] TargetFigures finish();

    Tally tally;
    bool is_fixed = false;  ///< A test transponder, which counts in no figure on traffic.

private:
    /// A stretch of time in which the target is in a meter's zone.
    struct Period {
        bool is_open = false;
        double start = 0;
        double last_update = 0;
        GapCounts counts;
    };

    void end_gap(std::size_t meter, double time, EastNorth local);
    void close(std::size_t meter);
    void note_start(double time);

    std::uint64_t serial_;
    std::string id_;
    double longest_gap_;
    ZoneFigures* zones_;
    std::deque<ReferencePoint> points_;
    std::size_t passed_ = 0;               ///< Of `points_`.
    std::optional<ReferencePoint> first_;  ///< Until the first update.
    bool has_started_ = false;
    std::vector<Period> periods_;  ///< By meter.
    GapCounts gaps_;               ///< By the default rule, everywhere.
};

}  // namespace northmark::evaluate_detail
