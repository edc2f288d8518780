#include "harness/support/ordered_work.hpp"

#include <numeric>

#include <gtest/gtest.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

/// Passes the numbers up to 500 through four workers. `step` of number 300 fails, if it is named.
std::vector<int> delivered_numbers(std::string_view step, bool& has_thrown) {
    std::array<int, 4> batches{};
    int taken = 0;
    std::vector<int> delivered;
    const auto reach = [&](std::string_view name, std::size_t worker) {
        if (name == step && batches[worker] == 300) {
            throw Error("failed");
        }
    };
    const OrderedWork work{.take =
                               [&](std::size_t worker) {
                                   batches[worker] = taken++;
                                   reach("take", worker);
                                   return batches[worker] < 500;
                               },
                           .process = [&](std::size_t worker) { reach("process", worker); },
                           .deliver =
                               [&](std::size_t worker) {
                                   reach("deliver", worker);
                                   delivered.push_back(batches[worker]);
                               }};
    try {
        run_in_order(batches.size(), work);
    } catch (const Error&) {
        has_thrown = true;
    }
    return delivered;
}

TEST(OrderedWork, DeliversInOrderUpToAFailure) {
    for (const std::string_view step : {"", "take", "process", "deliver"}) {
        std::vector<int> expected(step.empty() ? 500 : 300);
        std::iota(expected.begin(), expected.end(), 0);
        bool has_thrown = false;
        EXPECT_EQ(delivered_numbers(step, has_thrown), expected) << step;
        EXPECT_EQ(has_thrown, !step.empty());
    }
}

}  // namespace
}  // namespace northmark
