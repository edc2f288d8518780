#include "harness/io/blocks/source_clocks.hpp"

#include <algorithm>

#include "harness/support/wrapping_clock.hpp"

namespace northmark::io_detail {

namespace {

/// Clocks that differ by less count as one.
constexpr Duration same_clock = std::chrono::seconds{1};
/// A longer step forward may be a wrong time, and is checked against what follows.
constexpr Duration longest_plain_gap = std::chrono::seconds{10};
/// A record that is older than this was not merely late.
constexpr Duration longest_delay = std::chrono::seconds{60};
constexpr std::size_t most_clocks = 256;

}  // namespace

CaptureTime SourceClocks::on_timeline(const SourceTime& time, Duration offset) const {
    const Duration earlier_turns =
        time.period ? *time.period * nearest_turn(time.value, *time.period, now_ - offset)
                    : Duration{0};
    return on_nearest_day(CaptureTime{earlier_turns + time.value + offset}, now_);
}

bool SourceClocks::does_traffic_follow(CaptureTime jump, const LookAhead& look_ahead) const {
    constexpr int enough_witnesses = 8;
    const CaptureTime old_end = jump < now_ ? now_ + longest_plain_gap : now_ + (jump - now_) / 2;
    const CaptureTime old_begin = std::max(
        now_ - longest_plain_gap, jump < now_ ? jump + (now_ - jump) / 2 : CaptureTime::min());
    int witnesses = 0;
    for (std::size_t ahead = 0; witnesses < enough_witnesses; ++ahead) {
        const SourceTime* later = look_ahead(ahead);
        if (later == nullptr) {
            break;
        }
        if (const auto known = clocks_.find(later->source); known != clocks_.end()) {
            const CaptureTime time = on_timeline(*later, known->second.offset);
            if (time >= old_begin && time < old_end) {
                return false;
            }
            witnesses += &known->second == leader_ ? 1 : 0;
        }
    }
    return true;
}

/// What came before a record of the reference was not sent after it. Offsets only ever shrink here,
/// so varying delays cannot add up.
void SourceClocks::hold_others_to(CaptureTime reference_time) {
    for (auto& [source, clock] : clocks_) {
        if (const Duration lead = clock.latest - reference_time;
            lead > same_clock && &clock != reference_) {
            clock.offset -= lead;
            clock.latest = reference_time;
        }
    }
}

void SourceClocks::advance(const SourceTime& time, const LookAhead& look_ahead) {
    const bool is_new = !clocks_.contains(time.source);
    if (is_new && clocks_.size() == most_clocks) {
        return;
    }
    Clock clock = is_new ? Clock{} : clocks_.at(time.source);
    CaptureTime placed = on_timeline(time, clock.offset);
    if (const CaptureTime as_before = on_timeline(time, clock.settled_offset);
        !is_new && std::chrono::abs(placed - now_) > longest_plain_gap &&
        std::chrono::abs(as_before - now_) <= longest_plain_gap) {
        clock.offset = clock.settled_offset;
        placed = as_before;
    }
    const bool is_jump = placed - now_ > (is_new ? same_clock : longest_plain_gap) ||
                         now_ - placed > (is_new ? same_clock : longest_delay);
    const bool moves_all = is_jump && does_traffic_follow(placed, look_ahead);
    if (is_jump && !moves_all) {
        clock.offset = (clock.offset + (now_ - placed)) % whole_day;
        placed = now_;
    } else {
        clock.settled_offset = clock.offset;
    }
    Clock& kept = clocks_[time.source] = clock;
    if (moves_all || reference_ == nullptr) {
        // No time lies before 1970, and none so late that sums overflow.
        placed = placed < CaptureTime{} ? placed + whole_day
                                        : std::min(placed, CaptureTime{std::chrono::years{100}});
        now_ = moves_all ? placed : now_;
        reference_ = &kept;
        for (auto& [source, other] : clocks_) {
            other.latest = CaptureTime{};
        }
    }
    if (&kept == reference_ && placed > kept.latest && now_ - placed > same_clock && !is_jump) {
        hold_others_to(placed);
    }
    kept.latest = std::max(kept.latest, placed);
    if (placed >= now_) {
        now_ = placed;
        leader_ = &kept;
    }
}

}  // namespace northmark::io_detail
