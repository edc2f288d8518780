#pragma once

#include "harness/check/stream_rules/stream_checker.hpp"

namespace northmark::stream_detail {

using Figures = StreamFinding::Figures;
using DescribeFigures = Explanation (*)(const Figures&);

/// What the rules know of the packet being checked. Times are in seconds.
struct Arrival {
    std::uint32_t input = 0;
    std::uint64_t number = 0;
    std::optional<CaptureTime> time;
    double seconds = 0;      ///< Since the day of the stream's first time stamp began.
    double time_of_day = 0;  ///< Of `time`.
    bool is_dated = false;   ///< `time` comes from a clock of its own, with a date.
};

/// Room that the tables of all sources share, in entries.
struct TableBudget {
    std::size_t most = 0;
    std::size_t used = 0;
};

/// What all rules share: thresholds, the current packet, and the way out for findings.
class RuleContext {
public:
    RuleContext(const StreamOptions& options, StreamChecker::Handler handler);

    const StreamThresholds thresholds;
    Arrival arrival;
    /// How often records were lost. Kept beside a time, it tells whether any were since.
    std::uint64_t losses = 0;
    std::uint64_t records_with_latency = 0;
    TableBudget track_budget;
    TableBudget record_budget;

    /// Whether every record since `losses` had that value has been seen.
    [[nodiscard]] bool is_whole_since(std::uint64_t earlier_losses) const {
        return !is_filtered_ && earlier_losses == losses;
    }

    /// A finding in the current packet, at the field with that role or else at the whole record.
    [[nodiscard, gnu::noinline]] StreamFinding place(const RecordFacts& facts,
                                                     Role role = Role::none,
                                                     std::size_t repetition = 0) const;
    [[gnu::noinline]] void report(StreamRule rule, StreamFinding placed, const Figures& figures,
                                  DescribeFigures describe) const;
    /// Reports the rule at `index` of `Edition::stream_rules`.
    [[gnu::noinline]] void report_defined(const RecordFacts& facts, std::size_t index,
                                          double count = 0) const;
    /// Reports a finding that was placed in an earlier packet.
    [[gnu::noinline]] void report_late(StreamRule rule, StreamFinding placed,
                                       const Figures& figures, DescribeFigures describe) const;

    enum class Memory : std::uint8_t { sources, tracks, records, ids };
    /// Reports once a stream for each kind of memory.
    [[gnu::noinline]] void report_eviction(Memory memory, std::size_t limit,
                                           const RecordFacts& facts);
    void start_over() { reported_evictions_ = 0; }

private:
    StreamChecker::Handler handler_;
    bool is_filtered_;
    unsigned reported_evictions_ = 0;
};

/// Walks a record again, for what is needed too rarely to be among its facts.
[[nodiscard, gnu::noinline]] Record record_of(const RecordFacts& facts);

/// "3.5 s", "250 ms"
[[nodiscard]] std::string seconds_text(double seconds);

}  // namespace northmark::stream_detail
