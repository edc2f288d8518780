#include "harness/evaluate/detail/tally.hpp"

#include <bit>

namespace northmark::evaluate_detail {

namespace {

/// Smaller and larger sizes share the first and the last bin.
constexpr double smallest_size = 1.0 / 256;
constexpr double largest_size = 1 << 25;
constexpr unsigned fraction_bits = 52;
/// Times are multiples of 1/128 s, but intervals such as 0.1 s are not exact.
constexpr double time_slack = 1e-6;

double ratio(std::uint64_t part, std::uint64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace

void Distribution::add(double size) {
    // The bits of a positive double rise with its logarithm.
    const std::size_t bin =
        (std::bit_cast<std::uint64_t>(std::clamp(size, smallest_size, largest_size)) -
         std::bit_cast<std::uint64_t>(smallest_size)) >>
        (fraction_bits - precision_);
    if (bin >= bins_.size()) {
        bins_.resize(bin + 1);
    }
    ++bins_[bin];
    ++count_;
    squares_ += size * size;
    largest_ = std::max(largest_, size);
}

double Distribution::percentile(double share) const {
    const auto rank =
        static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(count_) - time_slack));
    std::size_t bin = 0;
    for (std::uint64_t seen = bins_.front(); seen < rank; seen += bins_[bin]) {
        ++bin;
    }
    const auto middle = std::bit_cast<double>(std::bit_cast<std::uint64_t>(smallest_size) +
                                              ((2 * bin + 1) << (fraction_bits - precision_ - 1)));
    return rank >= count_ ? largest_ : std::min(middle, largest_);
}

std::optional<ErrorSummary> Distribution::summary() const {
    if (count_ == 0) {
        return std::nullopt;
    }
    return ErrorSummary{percentile(0.5), percentile(0.95), percentile(0.99),
                        std::sqrt(squares_ / static_cast<double>(count_)), largest_};
}

GapRule GapRule::of(const GapMethod& method, const GapMethod& defaults) {
    const double interval = method.interval.value_or(defaults.interval.value_or(1));
    return {interval, method.tolerance.value_or(defaults.tolerance.value_or(interval / 5)),
            method.long_gap.value_or(defaults.long_gap.value_or(3 * interval))};
}

GapCounts& GapCounts::operator+=(const GapCounts& more) {
    expected += more.expected;
    missed += more.missed;
    missed_in_long_gaps += more.missed_in_long_gaps;
    long_gaps += more.long_gaps;
    updates += more.updates;
    return *this;
}

bool GapCounts::add_gap(double length, const GapRule& rule) {
    const double excess = length - rule.tolerance;
    if (excess <= rule.interval + time_slack) {
        return false;
    }
    const auto count = static_cast<std::uint64_t>(excess / rule.interval + time_slack);
    const bool is_long = excess + time_slack >= rule.long_gap;
    missed += count;
    missed_in_long_gaps += is_long ? count : 0;
    long_gaps += is_long ? 1 : 0;
    return is_long;
}

void Tally::add(const PairErrors& errors) {
    position.add(errors.position.length());
    error_sum = error_sum + errors.position;
    if (const double pace = errors.target_velocity.length(); pace >= least_speed) {
        const EastNorth ahead = errors.target_velocity * (1 / pace);
        const double forward =
            errors.position.east * ahead.east + errors.position.north * ahead.north;
        along.add(forward);
        across.add(errors.position.east * ahead.north - errors.position.north * ahead.east);
        along_by_speed += forward * pace;
        speed_squares += pace * pace;
        ++moving;
    }
    if (errors.speed) {
        speed.add(*errors.speed);
    }
    if (errors.heading) {
        heading.add(*errors.heading);
    }
    identifiable += errors.could_be_identified ? 1 : 0;
    identified += errors.is_identified ? 1 : 0;
    misidentified += errors.is_misidentified ? 1 : 0;
}

PerformanceFigures Tally::figures(const GapCounts& gaps) const {
    PerformanceFigures result = counts;
    result.expected_updates = gaps.expected;
    result.missed_updates = gaps.missed;
    result.long_gaps = gaps.long_gaps;
    if (gaps.expected != 0) {
        result.update_probability = 1 - ratio(gaps.missed, gaps.expected);
        result.update_rate = ratio(gaps.updates, gaps.expected);
    }
    result.position_error_m = position.summary();
    result.speed_error_mps = speed.summary();
    result.heading_error_deg = heading.summary();
    if (position.count() != 0) {
        const EastNorth bias = error_sum * ratio(1, position.count());
        result.bias_m = {bias.east, bias.north};
    }
    if (moving != 0) {
        const double share = ratio(1, moving);
        result.along_m = {along.sum * share, std::sqrt(along.squares * share)};
        result.across_m = {across.sum * share, std::sqrt(across.squares * share)};
        result.time_error_s = -along_by_speed / speed_squares;
    }
    if (identifiable != 0) {
        result.identification = ratio(identified, identifiable);
        result.wrong_identification = ratio(misidentified, identifiable);
    }
    result.track_start_s = starts != 0 ? std::optional(longest_start) : std::nullopt;
    result.fixed_scatter_m = fixed_reports != 0
                                 ? std::optional(std::sqrt(fixed_squares * ratio(1, fixed_reports)))
                                 : std::nullopt;
    return result;
}

}  // namespace northmark::evaluate_detail
