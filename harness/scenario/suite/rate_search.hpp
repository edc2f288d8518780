#pragma once

#include <functional>

#include "harness/scenario/suite/result.hpp"

namespace northmark::scenarios {

/// Rates are in packets a second.
struct RateFinding {
    std::optional<double> held;
    std::optional<double> not_held;      ///< The lowest at which the system failed.
    std::optional<double> out_of_reach;  ///< The lowest that the harness could not try.
};

/// Doubles the rate until it is not held, and then halves the gap. A rate whose trial is an
/// `error` is tried again, twice.
[[nodiscard]] RateFinding find_highest_rate(const RateSearch& search,
                                            const std::function<TestOutcome(double)>& try_rate);

/// Gives the trial at the highest rate that was held, or else the last, with the search's result
/// as one more expectation.
[[nodiscard]] Execution search_rate(const Scenario& scenario, const RunOptions& options);

}  // namespace northmark::scenarios
