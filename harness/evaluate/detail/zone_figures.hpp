#pragma once

#include <bit>
#include <vector>

#include "harness/evaluate/detail/tally.hpp"

namespace northmark::evaluate_detail {

/// A bit for each zone that a place lies in. Bit 0 is the zone "all".
using ZoneSet = std::uint32_t;

/// The figures of all zones, and the profile's limits on them.
class ZoneFigures {
public:
    /// One way to count gaps in one zone. The first are the default ones, by zone.
    struct GapMeter {
        std::size_t zone = 0;
        GapRule rule;
        GapCounts counts;
    };

    /// `settings` must outlive this.
    explicit ZoneFigures(const PerformanceSettings& settings);

    [[nodiscard]] ZoneSet zones_at(const std::optional<GeoPoint>& point) const;
    [[nodiscard]] std::vector<GapMeter>& meters() { return meters_; }

    /// Calls `change(Tally&)` for each of the zones.
    template <typename Change>
    void in_each(ZoneSet zones, const Change& change) {
        for (; zones != 0; zones &= zones - 1) {
            change(tallies_[static_cast<std::size_t>(std::countr_zero(zones))]);
        }
    }

    /// `false_beyond` is the distance from which a report is false where no limit states one.
    void add(ZoneSet zones, const PairErrors& errors, double false_beyond);
    void add_mark(const PlanMark& mark);

    /// `frame` is that of the marks, if there is one.
    void fill(EvaluationResult& result, const LocalFrame* frame, double false_beyond) const;

private:
    struct LimitState {
        std::size_t meter = 0;
        std::uint64_t breaches = 0;  ///< Samples past the limit, counted exactly.
    };

    [[nodiscard]] PerformanceCheck check_of(std::size_t index, double false_beyond) const;

    const PerformanceSettings& settings_;
    std::vector<Tally> tallies_;
    std::vector<GapMeter> meters_;
    std::vector<LimitState> limits_;
    std::vector<PlanMark> sample_;
    std::uint64_t offered_marks_ = 0;
    std::vector<PlanMark> gaps_;  ///< A heap, with the shortest on top.
};

}  // namespace northmark::evaluate_detail
