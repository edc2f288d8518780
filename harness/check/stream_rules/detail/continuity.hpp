#pragma once

#include "harness/check/stream_rules/detail/live_table.hpp"
#include "harness/check/stream_rules/detail/timing.hpp"

namespace northmark::stream_detail {

/// The definition's rules keep, steady, first and once, for one source and its tracks. Each rule is
/// one bit in every mask here, so all are checked at once.
class SourceContinuity {
public:
    void take(const RecordFacts& facts, const Moment& moment, RuleContext& context) {
        if (facts.stream_applied != 0 ||
            (masks_.per_track != 0 && facts.has(RecordFacts::ends_track))) {
            take_in_full(facts, moment, context);
        }
    }

    void release(RuleContext& context) { tracks_.release(context.track_budget); }

private:
    struct Masks {
        unsigned keep = 0;
        unsigned steady = 0;
        unsigned first = 0;
        unsigned once = 0;
        unsigned per_track = 0;
    };

    struct History {
        std::uint32_t key = 0;
        std::uint32_t address = 0;
        double time = 0;
        std::uint16_t applied = 0;  ///< The rules that have applied before,
        std::uint16_t ever = 0;     ///< have held at some time,
        std::uint16_t last = 0;     ///< and held the last time.
        std::uint16_t losses = 0;   ///< The low bits of `RuleContext::losses` at that time.
    };

    void take_in_full(const RecordFacts& facts, const Moment& moment, RuleContext& context);
    [[gnu::noinline]] void start(const Edition& edition, RuleContext& context);
    void check(History& history, unsigned applied, const RecordFacts& facts,
               RuleContext& context) const;

    const Edition* edition_ = nullptr;
    Masks masks_;
    History source_;
    LiveTable<History> tracks_;
};

}  // namespace northmark::stream_detail
