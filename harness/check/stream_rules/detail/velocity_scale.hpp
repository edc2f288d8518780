#pragma once

#include <vector>

#include "harness/check/stream_rules/detail/rule_context.hpp"

namespace northmark::stream_detail {

/// One source's stream.velocity-scale. It checks batches of comparisons, and tells once.
class VelocityScale {
public:
    enum class Reference : std::uint8_t { polar_velocity, motion };

    /// Call it for each record with a Cartesian velocity, before any `compare`.
    void take(const RecordFacts& facts, const RuleContext& context) {
        if (needs_place_) [[unlikely]] {
            place_batches(facts, context);
        }
    }

    /// Speeds come squared, so that those that agree cost no root.
    void compare(Reference reference, double stated_squared, double reference_squared,
                 const RuleContext& context) {
        constexpr double slowest = 3;
        if (reference_squared < slowest * slowest || is_reported_) {
            return;
        }
        Batch& batch = batches_[static_cast<std::size_t>(reference)];
        const double bound =
            context.thresholds.velocity_factor * context.thresholds.velocity_factor;
        if (stated_squared > bound * reference_squared ||
            bound * stated_squared < reference_squared) {
            batch.squared_ratios.push_back(stated_squared / reference_squared);
        }
        if (++batch.size >= context.thresholds.velocity_samples) [[unlikely]] {
            check_batch(reference, context);
        }
    }

private:
    struct Batch {
        std::optional<StreamFinding> first_record;
        double size = 0;
        std::vector<double> squared_ratios;  ///< Of the comparisons that disagree.
    };

    [[gnu::noinline]] void place_batches(const RecordFacts& facts, const RuleContext& context);
    [[gnu::noinline]] void check_batch(Reference reference, const RuleContext& context);

    bool needs_place_ = true;
    bool is_reported_ = false;
    std::array<Batch, 2> batches_;
};

}  // namespace northmark::stream_detail
