#pragma once

#include "harness/check/stream_rules/detail/rule_context.hpp"

namespace northmark::stream_detail {

/// Where a record stands in its source's time.
struct Moment {
    /// Seconds on a clock that does not wrap: the source's own, or the capture's for a source that
    /// tells no time.
    double now = 0;
    bool is_known = false;
    /// Time has jumped or the source was silent, which has had its finding.
    bool follows_break = false;
};

/// One source's clock: stream.time-order, stream.latency and stream.gap.
class SourceTiming {
public:
    explicit SourceTiming(const Edition& edition);

    Moment take(const RecordFacts& facts, RuleContext& context);

    /// How long the source has been silent, by the capture's clock. 0 when that is not known.
    [[nodiscard]] double silence(const RuleContext& context) const;
    [[nodiscard]] bool is_busy(const RuleContext& context) const {
        return rate() > 0 && rate() >= context.thresholds.busy_rate;
    }
    [[nodiscard]] double newest() const { return newest_; }

    static Explanation describe_final_gap(const Figures& figures);

private:
    [[nodiscard]] double rate() const;
    [[nodiscard]] double step_between(double from, double to, bool is_short) const;
    double advance(const RecordFacts& facts, double waited);
    [[gnu::noinline]] void report_step_back(const RecordFacts& facts, RuleContext& context);
    void check_latency(const RecordFacts& facts, RuleContext& context);
    [[gnu::noinline]] bool check_silence(double silence, const RecordFacts& facts,
                                         RuleContext& context);
    void count_record(double elapsed);

    double short_wrap_ = 0;  ///< After how long a time of day with few bits starts again.
    double last_time_ = 0;   ///< As the last record that had one told it.
    double now_ = 0;
    double newest_ = 0;
    double newest_before_step_ = 0;
    double last_arrival_ = 0;
    std::uint64_t losses_ = 0;
    double rate_ = 0;  ///< Records a second, in the last whole window.
    double window_seconds_ = 0;
    std::uint64_t window_records_ = 0;
    bool tells_time_ = false;
    bool last_had_time_ = false;
    bool last_had_arrival_ = false;
    bool is_late_ = false;
    bool has_stepped_back_ = false;  ///< At the last record that had a time.
};

}  // namespace northmark::stream_detail
