#pragma once

#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "harness/check/stream_rules/detail/rule_context.hpp"

namespace northmark::stream_detail {

/// A flat hash table whose entries die of old age. `Entry` has a `key`, which is 0 in a free slot,
/// and the `time` of its last use.
template <typename Entry>
class LiveTable {
public:
    /// The entry with that key, which is not 0; a new one has `time` at minus infinity. It is valid
    /// until the next call.
    Entry& find_or_add(std::uint32_t key, double now, const RecordFacts& facts,
                       RuleContext& context) {
        if (used_ != 0) [[likely]] {
            if (Entry& entry = slot_for(key); entry.key == key) [[likely]] {
                return entry;
            }
        }
        return add(key, now, facts, context);
    }

    void release(TableBudget& budget) {
        budget.used -= std::exchange(used_, 0);
        slots_ = {};
    }

private:
    Entry& slot_for(std::uint32_t key) {
        for (std::size_t index = key * 0x9E37'79B9'7F4A'7C15 >> shift_;;
             index = (index + 1) & mask_) {
            if (Entry& entry = slots_[index]; entry.key == key || entry.key == 0) {
                return entry;
            }
        }
    }

    [[gnu::noinline]] Entry& add(std::uint32_t key, double now, const RecordFacts& facts,
                                 RuleContext& context) {
        TableBudget& budget = context.track_budget;
        if (2 * used_ >= slots_.size() || budget.used >= budget.most) {
            sweep(now, facts, context);
        }
        ++used_;
        ++budget.used;
        return slot_for(key) = {.key = key, .time = -HUGE_VAL};
    }

    void sweep(double now, const RecordFacts& facts, RuleContext& context) {
        constexpr std::size_t fewest_slots = 16;
        TableBudget& budget = context.track_budget;
        const double lifetime =
            std::max(context.thresholds.track_timeout, context.thresholds.track_reuse);
        std::vector<Entry> live = std::exchange(slots_, {});
        std::erase_if(live, [&](const Entry& entry) {
            return entry.key == 0 || std::abs(now - entry.time) > lifetime;
        });
        budget.used -= used_;
        // A sweep that frees next to nothing would have to be done again at once.
        if (budget.used + used_ >= budget.most && 8 * live.size() > 7 * used_) {
            context.report_eviction(RuleContext::Memory::tracks, budget.most, facts);
            live.clear();
        }
        used_ = live.size();
        budget.used += used_;
        slots_.resize(std::max(fewest_slots, std::bit_ceil(4 * used_)));
        mask_ = slots_.size() - 1;
        shift_ = static_cast<unsigned>(std::countl_zero(std::uint64_t{mask_}));
        for (const Entry& entry : live) {
            slot_for(entry.key) = entry;
        }
    }

    std::vector<Entry> slots_;
    std::size_t used_ = 0;
    std::size_t mask_ = 0;
    unsigned shift_ = 0;
};

}  // namespace northmark::stream_detail
