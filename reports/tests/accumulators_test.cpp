#include <gtest/gtest.h>

#include "harness/support/testing/files.hpp"
#include "reports/model/report.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;

TEST(RateTimeline, CountsIntoAlignedBins) {
    RateTimeline timeline;
    timeline.add(ReportTime(125ms));
    timeline.add(ReportTime(249ms), 2);
    timeline.add(ReportTime(250ms));
    timeline.add(ReportTime(-1ns));
    timeline.mark(ReportTime(200ms), Severity::error);
    timeline.mark(ReportTime(250ms), Severity::warning);
    const std::vector<RateTimeline::Bin> expected{{-1, 1, 0, 0}, {1, 3, 1, 0}, {2, 1, 0, 1}};
    EXPECT_EQ(timeline.bins(), expected);
}

TEST(RateTimeline, IsBoundedAndTheSameHoweverItIsSplit) {
    constexpr int count = 20'000;
    RateTimeline whole;
    RateTimeline early;
    RateTimeline late;
    for (int step = 0; step < count; ++step) {
        const int backwards = count - 1 - step;
        whole.add(ReportTime(step * 70ms));
        (backwards < 500 ? early : late).add(ReportTime(backwards * 70ms));
    }
    early.merge(late);
    EXPECT_EQ(early, whole);
    EXPECT_EQ(whole.bin_width(), 4s);

    std::uint64_t records = 0;
    for (const RateTimeline::Bin& bin : whole.bins()) {
        records += bin.records;
    }
    EXPECT_EQ(records, count);

    whole.add(ReportTime::max());
    whole.add(ReportTime::min());
    EXPECT_EQ(whole.bin_width(), 4s) << "a stray time must not cost resolution";
}

TEST(PlanView, CountsIntoCellsAndLeavesOutWhatIsNoPosition) {
    PlanView view;
    view.add(1.9, -0.1);
    view.add(1.0, -1.0);
    view.add_polar(1000.5, 270.01);
    view.add(std::nan(""), 0);
    view.add(0, 1e300);
    const std::vector<PlanView::Cell> expected{{-1001, 0, 1}, {1, -1, 2}};
    EXPECT_EQ(view.cells(), expected);
}

TEST(PlanView, IsBoundedAndTheSameHoweverItIsSplit) {
    PlanView whole;
    PlanView west;
    PlanView east;
    for (int x = -100; x < 100; ++x) {
        for (int y = 0; y < 200; ++y) {
            whole.add(x, y);
            (x < -90 ? west : east).add(x, 199 - y);
        }
    }
    west.merge(east);
    EXPECT_EQ(west, whole);
    EXPECT_EQ(whole.cells().size(), 100 * 100);
    EXPECT_EQ(whole.cells().front().count, 4);

    whole.add(4e7, -4e7);
    EXPECT_EQ(whole.cell_size(), 2) << "an outlier must not cost resolution";
}

TEST(LatencySummary, HasNearestRankPercentilesAndKeepsTheSlowest) {
    std::vector<LatencyPoint> measured;
    measured.reserve(2000);
    for (int step = 0; step < 2000; ++step) {
        measured.push_back({step * 1ms, (2000 - step) * 1us});
    }
    const LatencySummary summary = summarize_latency(measured);
    EXPECT_EQ(summary.count, 2000);
    EXPECT_EQ(summary.p50, 1000us);
    EXPECT_EQ(summary.p90, 1800us);
    EXPECT_EQ(summary.p99, 1980us);
    EXPECT_EQ(summary.max, 2000us);
    EXPECT_EQ(summary.samples.size(), LatencySummary::max_samples);
    EXPECT_EQ(summary.samples.front().latency, 2000us);
    EXPECT_EQ(summarize_latency({}).count, 0);
}

TEST(HexExcerpt, StaysWithinThePayload) {
    const Buffer payload(100);
    const auto shape = [&](std::size_t index, std::size_t size) {
        const HexExcerpt excerpt = excerpt_around(payload, 1000, index, size);
        return std::vector<std::uint64_t>{excerpt.offset, excerpt.octets.size(),
                                          excerpt.first_marked, excerpt.marked};
    };
    EXPECT_EQ(shape(1, 2), (std::vector<std::uint64_t>{1000, 11, 1, 2}));
    EXPECT_EQ(shape(50, 40), (std::vector<std::uint64_t>{1042, 24, 8, 16}));
    EXPECT_EQ(shape(99, 5), (std::vector<std::uint64_t>{1091, 9, 8, 1}));
    EXPECT_EQ(shape(500, 1), (std::vector<std::uint64_t>{1092, 8, 8, 0}));
}

}  // namespace
}  // namespace northmark::testing
