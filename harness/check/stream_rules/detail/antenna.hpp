#pragma once

#include <array>

#include "harness/check/stream_rules/detail/timing.hpp"

namespace northmark::stream_detail {

/// The turns of one source's antenna: stream.turn-count, stream.sector-time and
/// stream.rotation-period. A turn is counted from south to south, away from the north markers.
class AntennaTurns {
public:
    /// `stated_period` is the one in this marker, or 0.
    void take_north(const RecordFacts& facts, const Moment& moment, double stated_period,
                    RuleContext& context);
    /// For a sector that follows the one at `before` by the usual step. `period` is 0 if unknown.
    void take_next_sector(const RecordFacts& facts, const Moment& moment, double before,
                          double step, double period, RuleContext& context);
    /// For any other sector, and after a break.
    void lose_step();
    /// For every message, after the calls above.
    void count(const RecordFacts& facts, RuleContext& context);

private:
    void end_turn(const RecordFacts& facts, RuleContext& context);

    bool is_turn_whole_ = false;
    std::array<std::uint32_t, 16> counts_{};  ///< By `Edition::stream_rules`.
    std::array<bool, 16> is_count_wrong_{};
    std::optional<double> last_sector_time_;
    double quiet_degrees_ = 0;  ///< After a finding, how far to turn before the next.
    std::optional<double> last_north_;
    double last_turn_ = 0;
    bool is_period_wrong_ = false;
};

}  // namespace northmark::stream_detail
