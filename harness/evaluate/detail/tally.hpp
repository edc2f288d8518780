#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "harness/check/profile/performance.hpp"
#include "harness/geodesy/frame.hpp"
#include "reports/model/evaluation_result.hpp"

namespace northmark::evaluate_detail {

/// Sizes of errors in bounded memory. Each doubling of size has `2^precision` bins.
class Distribution {
public:
    explicit Distribution(unsigned precision) : precision_(precision) {}

    void add(double size);
    [[nodiscard]] std::uint64_t count() const { return count_; }
    /// By nearest rank, to within half a bin. There is a sample.
    [[nodiscard]] double percentile(double share) const;
    [[nodiscard]] std::optional<ErrorSummary> summary() const;

private:
    unsigned precision_;
    std::vector<std::uint64_t> bins_;
    std::uint64_t count_ = 0;
    double squares_ = 0;
    double largest_ = 0;
};

struct Moments {
    double sum = 0;
    double squares = 0;

    void add(double value) {
        sum += value;
        squares += value * value;
    }
};

/// How one report compares with its target.
struct PairErrors {
    EastNorth position;
    EastNorth target_velocity;
    std::optional<double> speed;
    std::optional<double> heading;
    bool could_be_identified = false;  ///< The reference knows an identity.
    bool is_identified = false;
    bool is_misidentified = false;
};

/// The parameters of the gap method, in seconds.
struct GapRule {
    double interval = 1;
    double tolerance = 0;
    double long_gap = 0;

    /// What `method` leaves open comes from `defaults`, and then from the interval.
    [[nodiscard]] static GapRule of(const GapMethod& method, const GapMethod& defaults);
    friend bool operator==(const GapRule&, const GapRule&) = default;
};

struct GapCounts {
    std::uint64_t expected = 0;
    std::uint64_t missed = 0;
    std::uint64_t missed_in_long_gaps = 0;
    std::uint64_t long_gaps = 0;
    std::uint64_t updates = 0;

    GapCounts& operator+=(const GapCounts& more);
    /// Returns whether it is a long one.
    bool add_gap(double length, const GapRule& rule);
};

/// The sums of one zone or one target.
struct Tally {
    /// Below this speed, in metres a second, a target has no direction.
    static constexpr double least_speed = 3;

    explicit Tally(unsigned precision)
        : position(precision), speed(precision), heading(precision) {}

    void add(const PairErrors& errors);
    [[nodiscard]] PerformanceFigures figures(const GapCounts& gaps) const;

    PerformanceFigures counts;  ///< Only its whole numbers are kept here.
    Distribution position;
    Distribution speed;
    Distribution heading;
    EastNorth error_sum;
    Moments along;
    Moments across;
    std::uint64_t moving = 0;
    double along_by_speed = 0;
    double speed_squares = 0;
    std::uint64_t identifiable = 0;
    std::uint64_t identified = 0;
    std::uint64_t misidentified = 0;
    std::uint64_t extra = 0;  ///< Unpaired reports that are false.
    std::uint64_t starts = 0;
    double longest_start = 0;
    std::uint64_t fixed_reports = 0;
    double fixed_squares = 0;
};

}  // namespace northmark::evaluate_detail
