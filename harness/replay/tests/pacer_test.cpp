#include "harness/replay/pacing/pacer.hpp"

#include <latch>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/replay/tests/fakes.hpp"
#include "harness/support/error.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::Pair;

struct PacedRun {
    ReplayStatistics statistics;
    std::vector<Duration> departures;
};

PacedRun run_paced(ScheduledSource& packets, Duration overshoot = {}, PacerOptions options = {}) {
    PacedRun run;
    JumpingClock clock(overshoot);
    options.start = CaptureTime{1h};
    options.observer = [&](const Departure& departure) {
        run.departures.push_back(departure.time - options.start);
    };
    run.statistics = pace(packets, clock, options);
    return run;
}

TEST(Pacer, KeepsAbsoluteDeadlinesSoThatLatenessDoesNotAddUp) {
    NotingSender sender;
    const auto packets = schedule_of({{5s}, {6s}, {7s}}, {.destination = &sender});
    const PacedRun run = run_paced(*packets, 3ms);
    EXPECT_THAT(run.departures, ElementsAre(3ms, 1003ms, 2003ms));
    EXPECT_EQ(run.statistics.end, ReplayEnd::complete);
    EXPECT_EQ(run.statistics.packets, 3U);
    EXPECT_EQ(run.statistics.lateness.max(), 3ms);
    EXPECT_DOUBLE_EQ(run.statistics.packets_per_second(), 1);
    EXPECT_TRUE(run.statistics.kept_up());
}

TEST(Pacer, SaysWhenItCannotKeepUp) {
    NotingSender sender;
    const auto packets = schedule_of({{5s}, {6s}}, {.destination = &sender});
    EXPECT_FALSE(run_paced(*packets, 11ms).statistics.kept_up());
}

TEST(Pacer, PausesAfterALoopAtFullSpeedAndIsNeverLate) {
    NotingSender sender;
    const auto packets =
        schedule_of({{}, {}}, {.pace = Pace::max, .loops = 2, .pause = 1s, .destination = &sender});
    const PacedRun run = run_paced(*packets, 300ms);
    EXPECT_THAT(run.departures, ElementsAre(300ms, 300ms, 1600ms, 1600ms));
    EXPECT_EQ(run.statistics.lateness.count(), 0U);
}

TEST(Pacer, SendsManyMorePacketsThanItReadsAheadInOrder) {
    std::vector<RecordedPacket> recorded;
    recorded.reserve(1001);
    for (int i = 0; i < 1001; ++i) {
        recorded.push_back({.hex = fmt::format("{:04x}", i)});
    }
    NotingSender sender;
    run_paced(*schedule_of(recorded, {.pace = Pace::max, .loops = 40, .destination = &sender}));
    ASSERT_EQ(sender.sent.size(), 40040U);
    for (std::size_t i = 0; i < sender.sent.size(); ++i) {
        ASSERT_EQ(sender.sent[i], recorded[i % recorded.size()].hex) << i;
    }
}

TEST(Pacer, CountsAPacketThatCannotBeSentAndGoesOn) {
    NotingSender sender;
    const auto packets =
        schedule_of({{0s, "01"}, {0s, "ee"}, {0s, "02"}}, {.destination = &sender});
    const PacedRun run = run_paced(*packets);
    EXPECT_THAT(sender.sent, ElementsAre("01", "02"));
    EXPECT_THAT(run.statistics.send_errors, ElementsAre(Pair("fake: Message too long", 1)));
    EXPECT_EQ(run.departures.size(), 3U);
}

TEST(Pacer, EndsWhenADestinationClosesUnlessToldToGoOn) {
    NotingSender sender;
    const auto packets = [&] {
        return schedule_of({{0s, "cc"}, {0s, "01"}}, {.destination = &sender});
    };
    EXPECT_EQ(run_paced(*packets()).statistics.end, ReplayEnd::destination_closed);
    EXPECT_TRUE(sender.sent.empty());
    EXPECT_EQ(run_paced(*packets(), {}, {.fatal_closes = 2}).statistics.packets, 1U);
}

TEST(Pacer, StopsAnEndlessReplay) {
    NotingSender sender;
    std::stop_source stop;
    JumpingClock clock;
    const auto packets = schedule_of({{0s}, {1s}}, {.loops = 0, .destination = &sender});
    const auto stop_at_five = [&](const Departure& /*departure*/) {
        if (sender.sent.size() == 5) {
            stop.request_stop();
        }
    };
    const auto statistics =
        pace(*packets, clock, {.stop = stop.get_token(), .observer = stop_at_five});
    EXPECT_EQ(statistics.end, ReplayEnd::stopped);
    EXPECT_EQ(statistics.packets, 5U);
}

TEST(Pacer, SendsAllThatCameBeforeAnInputError) {
    NotingSender sender;
    bool opened = false;
    const auto open_once = [&] {
        if (std::exchange(opened, true)) {
            throw Error("gone");
        }
        return source_of_listed(std::vector<RecordedPacket>(2));
    };
    Schedule packets(open_once, {.loops = 2, .destination = &sender});
    const ReplayStatistics statistics = run_paced(packets).statistics;
    EXPECT_EQ(statistics.packets, 2U);
    EXPECT_EQ(statistics.end, ReplayEnd::input_failed);
    EXPECT_EQ(statistics.input_error, "gone");
}

TEST(SystemReplayClock, NeverReturnsEarlyUnlessStopped) {
    SystemReplayClock clock;
    const CaptureTime deadline = clock.now() + 2ms;
    clock.wait_until(deadline, {});
    EXPECT_GE(clock.now(), deadline);

    std::stop_source stop;
    stop.request_stop();
    clock.wait_until(deadline + 1h, stop.get_token());
    EXPECT_LT(clock.now(), deadline + 1h);
}

TEST(DurationHistogram, GivesPercentilesThatAreNeverLowAndHardlyHigh) {
    for (const Duration unit : {1ns, 977ns, Duration{1h}}) {
        DurationHistogram histogram;
        for (int i = 1; i <= 1000; ++i) {
            histogram.add(unit * i);
        }
        for (const int percent : {1, 50, 99}) {
            const Duration exact = unit * percent * 10;
            EXPECT_GE(histogram.percentile(percent), exact);
            EXPECT_LE(histogram.percentile(percent), exact + exact / 64);
        }
        EXPECT_EQ(histogram.percentile(100), unit * 1000);
    }
}

TEST(DurationHistogram, TakesTheExtremes) {
    DurationHistogram histogram;
    EXPECT_EQ(histogram.percentile(50), 0ns);
    histogram.add(-1s);
    histogram.add(Duration::max());
    EXPECT_EQ(histogram.percentile(50), 0ns);
    EXPECT_EQ(histogram.percentile(100), Duration::max());
}

/// The thread that waits exactly never wakes, until `wake`.
class OversleepingClock final : public ReplayClock {
public:
    [[nodiscard]] CaptureTime now() const override { return time_.now(); }
    void wait_until(CaptureTime /*deadline*/, const std::stop_token& /*stop*/) override {
        is_asleep_.count_down();
        is_woken_.wait();
    }
    void doze_until(CaptureTime deadline, const std::stop_token& stop) override {
        is_asleep_.wait();
        time_.wait_until(deadline, stop);
    }
    void wake() { is_woken_.count_down(); }

private:
    JumpingClock time_;
    std::latch is_asleep_{1};
    std::latch is_woken_{1};
};

TEST(Pacer, HasAStandbyThatSendsWhileTheFirstThreadOversleeps) {
    NotingSender sender;
    const auto packets =
        schedule_of({{5s, "01"}, {6s, "02"}, {7s, "03"}}, {.destination = &sender});
    OversleepingClock clock;
    const auto wake_after_the_last = [&](const Departure& departure) {
        if (departure.packet.number == 3) {
            clock.wake();
        }
    };
    const ReplayStatistics statistics =
        pace(*packets, clock,
             {.start = CaptureTime{1h}, .observer = wake_after_the_last, .has_standby = true});
    EXPECT_THAT(sender.sent, ElementsAre("01", "02", "03"));
    EXPECT_EQ(statistics.end, ReplayEnd::complete);
    EXPECT_EQ(statistics.lateness.count(), 3U);
}

TEST(Pacer, WithAStandbySendsEachPacketOnceInOrderAndNeverEarly) {
    std::vector<RecordedPacket> recorded;
    std::vector<std::string> expected;
    for (int index = 0; index < 500; ++index) {
        expected.push_back(fmt::format("{:04x}", index));
        recorded.push_back({index * 100us, expected.back()});
    }
    NotingSender sender;
    const auto packets = schedule_of(recorded, {.destination = &sender});
    SystemReplayClock clock;
    const CaptureTime start = clock.now();
    const auto expect_due = [start](const Departure& departure) {
        EXPECT_GE(departure.time, start + departure.packet.due);
    };
    std::ignore =
        pace(*packets, clock, {.start = start, .observer = expect_due, .has_standby = true});
    EXPECT_EQ(sender.sent, expected);
}

}  // namespace
}  // namespace northmark::testing
