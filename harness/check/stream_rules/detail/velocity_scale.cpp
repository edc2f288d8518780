#include "harness/check/stream_rules/detail/velocity_scale.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace northmark::stream_detail {
namespace {

/// A wrong LSB is nearly always off by a whole number, which noise should not blur.
std::string factor_text(double factor) {
    const bool is_whole = std::abs(factor - std::round(factor)) < 0.05 * factor;
    return is_whole ? fmt::format("{:.0f} times", factor) : fmt::format("{:.2f} times", factor);
}

Explanation describe_scale(const Figures& figures) {
    const double ratio = figures[0];
    const char* reference = figures[1] == 0 ? "the polar velocity" : "the motion of the tracks";
    const std::string found = ratio == 0  ? std::string("0")
                              : ratio > 1 ? factor_text(ratio) + " that speed"
                                          : "a speed " + factor_text(1 / ratio) + " too low";
    return {fmt::format("a Cartesian velocity that agrees with {}", reference),
            fmt::format("{}, in {} of {} comparisons from here on; the sender may use another LSB",
                        found, figures[2], figures[3])};
}

}  // namespace

void VelocityScale::place_batches(const RecordFacts& facts, const RuleContext& context) {
    needs_place_ = false;
    for (Batch& batch : batches_) {
        if (!batch.first_record) {
            batch.first_record = context.place(facts, Role::velocity_x);
        }
    }
}

/// Noise and manoeuvres disagree by any factor; a wrong scale, by the same one nearly always.
void VelocityScale::check_batch(Reference reference, const RuleContext& context) {
    constexpr double steady_share = 0.8;
    constexpr double squared_spread = 1.25 * 1.25;
    Batch& batch = batches_[static_cast<std::size_t>(reference)];
    std::vector<double>& ratios = batch.squared_ratios;
    if (static_cast<double>(ratios.size()) >= steady_share * batch.size) {
        std::ranges::sort(ratios);
        const double median = ratios[ratios.size() / 2];
        const auto steady =
            static_cast<double>(std::ranges::count_if(ratios, [median](double ratio) {
                return ratio <= median * squared_spread && ratio * squared_spread >= median;
            }));
        is_reported_ = steady >= steady_share * batch.size;
        if (is_reported_) {
            context.report_late(
                StreamRule::velocity_scale, *batch.first_record,
                {std::sqrt(median), static_cast<double>(reference), steady, batch.size},
                describe_scale);
        }
    }
    ratios.clear();
    batch.size = 0;
    batch.first_record.reset();
    needs_place_ = true;
}

}  // namespace northmark::stream_detail
