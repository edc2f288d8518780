#pragma once

#include <optional>
#include <span>
#include <vector>

#include "harness/check/detail/batch.hpp"
#include "reports/model/check_result.hpp"

namespace northmark::check_detail {

/// Fills the rate timeline and the plan views.
class Plots {
public:
    /// Before anything is marked for the packet. Without a time stamp it takes its records' time.
    void start_packet(const Packet& packet, std::span<const RecordFacts> records);
    void add(std::span<const RecordFacts> records);
    /// At the time of the last packet.
    void mark(Severity severity);
    void end_input() { now_.reset(); }

    void move_into(CheckResult& result);

private:
    [[nodiscard]] ReportTime nearest_moment(double seconds_since_midnight) const;
    /// Null when there is no room for another.
    PlanView* view_for(const RecordFacts& facts);

    std::optional<ReportTime> now_;
    RateTimeline timeline_;
    std::vector<SourcePlan> plans_;
};

}  // namespace northmark::check_detail
