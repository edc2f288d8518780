#include <gmock/gmock.h>

#include "harness/replay/tests/fakes.hpp"
#include "harness/support/error.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using Milliseconds = std::vector<std::int64_t>;

std::vector<RecordedPacket> recorded_at(const Milliseconds& times) {
    std::vector<RecordedPacket> packets;
    for (const std::int64_t time : times) {
        packets.push_back({.time = std::chrono::milliseconds{time}});
    }
    return packets;
}

Milliseconds due_times(ScheduledSource& source) {
    Milliseconds times;
    for (const ScheduledPacket& packet : drain(source)) {
        times.push_back(std::chrono::round<std::chrono::milliseconds>(packet.due).count());
    }
    return times;
}

TEST(Schedule, GivesEachPacketItsDueTime) {
    struct Case {
        const char* name;
        Milliseconds recorded;
        ScheduleOptions options;
        Milliseconds due;
    };
    const std::vector<Case> cases{
        {"recorded pace", {500, 510, 900}, {}, {0, 10, 400}},
        {"speed and offset", {500, 510, 900}, {.speed = 2, .at = 1s}, {1000, 1005, 1200}},
        {"rate", {500, 510, 900}, {.pace = Pace::fixed_rate, .rate = 4}, {0, 250, 500}},
        {"max", {500, 510, 900}, {.pace = Pace::max, .loops = 2}, {0, 0, 0, 0, 0, 0}},
        {"max gap after speed", {0, 100, 9000}, {.speed = 2, .max_gap = 1s}, {0, 50, 1050}},
        {"loops keep the first gap", {0, 30, 40}, {.loops = 2}, {0, 30, 40, 60, 90, 100}},
        {"pause", {0, 30}, {.speed = 3, .loops = 3, .pause = 5ms}, {0, 10, 15, 25, 30, 40}},
        {"loops at a rate", {7}, {.pace = Pace::fixed_rate, .rate = 10, .loops = 3}, {0, 100, 200}},
        {"slight disorder", {1000, 1100, 1050, 1200}, {}, {0, 100, 100, 200}},
        {"clock set back", {90000, 90100, 100, 300}, {}, {0, 100, 100, 300}},
        {"long gaps after that", {100000, 90000, 96000, 102000}, {}, {0, 0, 6000, 12000}},
        {"one stray stamp", {90000, 0, 90100, 90200}, {}, {0, 0, 100, 200}},
        {"two clocks in turn", {90000, 0, 90100, 100, 90200}, {}, {0, 0, 100, 100, 200}},
        {"nothing, for ever", {}, {.loops = 0}, {}},
    };
    for (const Case& one : cases) {
        EXPECT_EQ(due_times(*schedule_of(recorded_at(one.recorded), one.options)), one.due)
            << one.name;
    }
}

TEST(Schedule, SendsAPacketWithoutATimeWithTheOneBefore) {
    EXPECT_EQ(due_times(*schedule_of({{}, {1s}, {2s}, {}, {3s}})),
              (Milliseconds{0, 0, 1000, 1000, 2000}));
}

TEST(Schedule, DoesNotAddUpRoundingErrors) {
    const std::vector<RecordedPacket> packets(3001);
    const auto scheduled = drain(*schedule_of(packets, {.pace = Pace::fixed_rate, .rate = 3}));
    EXPECT_EQ(scheduled.back().due, 1000s);
}

TEST(Schedule, LoopsWithoutEnd) {
    const auto schedule = schedule_of(recorded_at({0, 10}), {.loops = 0});
    ScheduledPacket packet;
    for (int i = 0; i < 100; ++i) {
        ASSERT_TRUE(schedule->next(packet));
        ASSERT_EQ(packet.due, i * 10ms);
    }
}

TEST(Schedule, RefusesASpeedOfZeroAndSurvivesATinyOne) {
    EXPECT_THROW(schedule_of({}, {.speed = 0}), Error);
    EXPECT_THROW(schedule_of({}, {.pace = Pace::fixed_rate, .rate = -1}), Error);
    const auto packets = drain(*schedule_of({{0s}, {1s}}, {.speed = 1e-300, .loops = 9}));
    EXPECT_TRUE(std::ranges::is_sorted(packets, {}, &ScheduledPacket::due));
}

TEST(MergeByDueTime, InterleavesStreamsAndPrefersTheFirstOnATie) {
    std::vector<std::unique_ptr<ScheduledSource>> streams;
    streams.push_back(schedule_of(recorded_at({0, 20}), {.stream = 1}));
    streams.push_back(schedule_of({}));
    streams.push_back(schedule_of(recorded_at({0, 10, 20}), {.at = 10ms, .stream = 2}));
    std::vector<std::uint32_t> order;
    for (const ScheduledPacket& packet : drain(*merge_by_due_time(std::move(streams)))) {
        order.push_back(packet.stream);
    }
    EXPECT_THAT(order, ::testing::ElementsAre(1, 2, 1, 2, 2));
}

}  // namespace
}  // namespace northmark::testing
