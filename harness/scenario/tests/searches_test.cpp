#include <numeric>

#include <gmock/gmock.h>

#include "harness/scenario/suite/rate_search.hpp"
#include "harness/scenario/suite/shrink.hpp"

namespace northmark::scenarios {
namespace {

TEST(Shrink, FindsTwoItemsThatFailOnlyTogether) {
    std::vector<int> items(1000);
    std::iota(items.begin(), items.end(), 0);
    int runs = 0;
    const auto fails = [&](const std::vector<int>& rest) {
        ++runs;
        return std::ranges::count(rest, 17) + std::ranges::count(rest, 803) == 2;
    };
    EXPECT_THAT(shrink(items, fails, [] { return true; }), ::testing::ElementsAre(17, 803));
    EXPECT_LT(runs, 60);
    EXPECT_EQ(shrink(items, fails, [] { return false; }), items);
}

RateFinding search_up_to(double limit, TestOutcome beyond) {
    return find_highest_rate({.from = 100, .to = 10'000, .precision = 0.02}, [&](double rate) {
        return rate <= limit ? TestOutcome::pass : beyond;
    });
}

TEST(RateSearch, BracketsTheLimitWithinItsPrecision) {
    const RateFinding finding = search_up_to(2345, TestOutcome::fail);
    EXPECT_TRUE(finding.held <= 2345.0 && finding.not_held > 2345.0);
    EXPECT_LE(*finding.not_held, *finding.held * 1.02);
    EXPECT_EQ(search_up_to(1e6, TestOutcome::fail).held, 10'000);
    EXPECT_FALSE(search_up_to(99, TestOutcome::fail).held);
}

TEST(RateSearch, TellsTheLimitOfTheHarnessFromThatOfTheSystem) {
    const RateFinding finding = search_up_to(2345, TestOutcome::error);
    EXPECT_TRUE(finding.held && finding.out_of_reach && !finding.not_held);
}

}  // namespace
}  // namespace northmark::scenarios
