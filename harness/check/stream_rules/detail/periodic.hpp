#pragma once

#include <limits>
#include <vector>

#include "harness/check/stream_rules/detail/antenna.hpp"
#include "harness/check/stream_rules/detail/timing.hpp"

namespace northmark::stream_detail {

/// A step that has come a few times in a row, and so is expected again.
class Habit {
public:
    void observe(double step);
    /// 0 until there is one.
    [[nodiscard]] double usual() const { return usual_; }

private:
    double usual_ = 0;
    double run_sum_ = 0;
    unsigned run_length_ = 0;
};

/// One source's periodic messages: update cycles, status, configuration, north markers and sectors.
class SourcePeriods {
public:
    void take(const RecordFacts& facts, const Moment& moment, RuleContext& context) {
        const bool is_plain =
            facts.kind == MessageKind::target_report || facts.kind == MessageKind::other;
        if (!is_plain || moment.follows_break || moment.now > next_deadline_) [[unlikely]] {
            take_in_full(facts, moment, context);
        }
    }
    /// Reports at `last_record` what a source that fell silent for good still owed at `now`.
    void finish(double now, const StreamFinding& last_record, RuleContext& context);

private:
    static constexpr double never = std::numeric_limits<double>::infinity();

    /// The messages of one type.
    struct Beat {
        StreamRule rule{};
        std::uint64_t type = 0;
        std::optional<double> last;
        double stated_period = 0;
        Habit habit;
        double deadline = never;
        std::uint64_t losses = 0;

        [[nodiscard]] double period() const {
            return stated_period > 0 ? stated_period : habit.usual();
        }
    };

    [[gnu::noinline]] void take_in_full(const RecordFacts& facts, const Moment& moment,
                                        RuleContext& context);
    void report_overdue(double now, const StreamFinding& placed, RuleContext& context);
    void take_beat(const RecordFacts& facts, const Moment& moment, RuleContext& context);
    void take_sector(const RecordFacts& facts, const Moment& moment, RuleContext& context);
    void turn_antenna(double degrees, const RecordFacts& facts, RuleContext& context);

    double next_deadline_ = never;
    std::vector<Beat> beats_;

    AntennaTurns antenna_;
    std::optional<double> last_sector_;
    Habit sector_step_;
    bool is_out_of_step_ = false;
    std::uint64_t sector_losses_ = 0;
    /// Degrees since the last north marker. Empty while that is timed, or has been reported
    /// missing.
    std::optional<double> turned_ = 0;
};

}  // namespace northmark::stream_detail
