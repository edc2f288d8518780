#include "harness/check/stream_rules/detail/continuity.hpp"

#include "northmark/codec/extents.hpp"

namespace northmark::stream_detail {

void SourceContinuity::start(const Edition& edition, RuleContext& context) {
    using Kind = PresenceRule::Kind;
    release(context);
    edition_ = &edition;
    source_ = {};
    masks_ = {};
    unsigned bit = 1;
    for (const CompiledPresence& compiled : edition.stream_rules()) {
        const PresenceRule& rule = *compiled.rule;
        masks_.keep |= rule.kind == Kind::keep ? bit : 0;
        masks_.steady |= rule.kind == Kind::steady ? bit : 0;
        masks_.first |= rule.kind == Kind::first ? bit : 0;
        masks_.once |= rule.kind == Kind::once ? bit : 0;
        masks_.per_track |= rule.is_per_track ? bit : 0;
        bit <<= 1;
    }
}

void SourceContinuity::check(History& history, unsigned applied, const RecordFacts& facts,
                             RuleContext& context) const {
    const unsigned holding = facts.stream_holding & applied;
    const unsigned known = applied & history.applied;
    unsigned broken = known & ((masks_.keep & history.ever & ~holding) |
                               (masks_.steady & (history.last ^ holding)));
    // What lay between the two records may have been lost.
    const auto losses = static_cast<std::uint16_t>(context.losses);
    if (std::exchange(history.losses, losses) == losses && context.is_whole_since(context.losses)) {
        broken |= known & holding & (masks_.first | (masks_.once & history.last));
    }
    history.applied = static_cast<std::uint16_t>(history.applied | applied);
    history.ever = static_cast<std::uint16_t>(history.ever | holding);
    history.last = static_cast<std::uint16_t>((history.last & ~applied) | holding);
    for (std::uint64_t rules = broken; rules != 0;) {
        context.report_defined(facts, take_lowest(rules));
    }
}

void SourceContinuity::take_in_full(const RecordFacts& facts, const Moment& moment,
                                    RuleContext& context) {
    if (facts.edition != edition_) [[unlikely]] {
        start(*facts.edition, context);
    }
    if (const unsigned applied = facts.stream_applied & ~masks_.per_track; applied != 0) {
        check(source_, applied, facts, context);
    }
    const bool has_track = facts.has(RecordFacts::has_track);
    if (masks_.per_track == 0 || !(has_track || facts.has(RecordFacts::has_address))) {
        return;
    }
    const std::uint32_t key = has_track ? 2 * facts.track + 1 : 2 * facts.address;
    History& track = tracks_.find_or_add(key, moment.now, facts, context);
    if (std::abs(moment.now - track.time) > context.thresholds.track_timeout ||
        (facts.address != track.address && facts.address != 0 && track.address != 0)) [[unlikely]] {
        track = {.key = key};
    }
    track.time = moment.now;
    track.address = facts.address != 0 ? facts.address : track.address;
    check(track, facts.stream_applied & masks_.per_track, facts, context);
    if (facts.has(RecordFacts::ends_track)) [[unlikely]] {
        track = {.key = key, .time = moment.now};
    }
}

}  // namespace northmark::stream_detail
