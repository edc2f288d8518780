#include "harness/replay/rewriting/rewriter.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/replay/tests/fakes.hpp"
#include "harness/support/error.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr Duration some_later_day = std::chrono::days{20000};

unsigned in_128ths(double seconds) {
    return static_cast<unsigned>(seconds * 128);
}

/// I010/010, 000 and 140.
std::string surface_report_at(double seconds) {
    return fmt::format("0a000ad0000702{:06x}", in_128ths(seconds));
}

/// I001/010, 020 and 141.
std::string radar_plot_at(double truncated_seconds) {
    return fmt::format("010009c2000700{:04x}", in_128ths(truncated_seconds));
}

/// I021/073 and 074.
std::string ads_b_report_at(double seconds, unsigned indication, double fraction) {
    const auto counts = static_cast<unsigned>(fraction * (1U << 30));
    return fmt::format("15000c010c{:06x}{:08x}", in_128ths(seconds), indication << 30 | counts);
}

struct Rewritten {
    std::vector<std::string> payloads;
    RewriteCounts counts;
};

Rewritten rewrite(const std::vector<RecordedPacket>& packets, RewriteOptions options,
                  const ScheduleOptions& schedule = {}) {
    Rewriter rewriter(schedule_of(packets, schedule), newest_edition_of, std::move(options));
    Rewritten result;
    for (const ScheduledPacket& packet : drain(rewriter)) {
        result.payloads.push_back(to_hex(packet.payload));
    }
    result.counts = rewriter.counts();
    return result;
}

RewriteOptions restamping_at(Duration time_of_day, std::optional<Duration> latency = {}) {
    return {.restamp = RestampOptions{.start = CaptureTime{some_later_day + time_of_day},
                                      .latency = latency}};
}

RewriteOptions setting(const std::vector<std::string>& texts) {
    RewriteOptions options;
    for (const std::string& text : texts) {
        options.assignments.push_back(parse_field_assignment(text, built_in_catalog()));
    }
    return options;
}

TEST(Restamp, KeepsTheRecordedLatency) {
    struct Case {
        const char* name;
        RecordedPacket recorded;
        Duration now;
        std::string expected;
    };
    const std::vector<Case> cases{
        {"plain", {1000s, surface_report_at(999.75)}, 50000s, surface_report_at(49999.75)},
        {"recorded over midnight", {24h, surface_report_at(86399.5)}, 9s, surface_report_at(8.5)},
        {"sent over midnight", {1000s, surface_report_at(998)}, 1s, surface_report_at(86399)},
        {"ahead of the capture", {1000s, surface_report_at(1002)}, 86399s, surface_report_at(1)},
        {"never into the future", {9s, surface_report_at(9)}, 5007ms, surface_report_at(5)},
        {"no time stamp", {{}, surface_report_at(123)}, 77s, surface_report_at(77)},
        {"past the day's end", {9s, surface_report_at(90000)}, 77s, surface_report_at(90000)},
        {"recorded over a wrap", {1025s, radar_plot_at(511)}, 5130s, radar_plot_at(8)},
        {"sent over a wrap", {1100s, radar_plot_at(74)}, 5121s, radar_plot_at(511)},
        // The last span of a day is 384 s long.
        {"short span recorded", {24h + 1s, radar_plot_at(383)}, 600s, radar_plot_at(86)},
        {"short span sent", {1100s, radar_plot_at(74)}, 1s, radar_plot_at(383)},
        {"ahead over midnight", {86399s, radar_plot_at(1)}, 100s, radar_plot_at(102)},
    };
    for (const Case& one : cases) {
        EXPECT_THAT(rewrite({one.recorded}, restamping_at(one.now)).payloads,
                    ElementsAre(one.expected))
            << one.name;
    }
}

TEST(Restamp, MovesAFractionWithItsTimeAndCorrectsItsSecond) {
    const auto moved = [](const std::string& report, Duration now) {
        return rewrite({{100s, report}}, restamping_at(now)).payloads.at(0);
    };
    constexpr double just_under_half = 0.5 - 1.0 / 1024;
    const std::string report = ads_b_report_at(99.5, 0, just_under_half);
    EXPECT_EQ(moved(report, 200250ms), ads_b_report_at(199.75, 0, just_under_half + 0.25));
    const std::string straddling = ads_b_report_at(200, 2, just_under_half + 0.5);
    EXPECT_EQ(moved(report, 200500ms), straddling);
    EXPECT_EQ(moved(straddling, 500ms), ads_b_report_at(100.5, 0, just_under_half));
}

TEST(Restamp, FollowsSpeedAndLoops) {
    const Rewritten result = rewrite({{10s, surface_report_at(9)}, {14s, surface_report_at(13.5)}},
                                     restamping_at(100s), {.speed = 2, .loops = 2, .pause = 1s});
    EXPECT_THAT(result.payloads, ElementsAre(surface_report_at(99), surface_report_at(101.5),
                                             surface_report_at(102), surface_report_at(104.5)));
    EXPECT_EQ(result.counts.restamped_records, 4U);
    EXPECT_EQ(result.counts.stale_records, 0U);
}

TEST(Restamp, KeepsTheDisorderOfRecordsThatGaveTheirOwnTimeStamps) {
    std::vector<RecordedPacket> packets{{10s, surface_report_at(10)},
                                        {9500ms, surface_report_at(9.5)}};
    EXPECT_EQ(rewrite(packets, restamping_at(100s)).payloads.at(1), surface_report_at(99.5));
    packets[1].flow = Flow{};
    EXPECT_EQ(rewrite(packets, restamping_at(100s)).payloads.at(1), surface_report_at(100));
}

TEST(Restamp, AsksTheClockAtFullSpeed) {
    JumpingClock clock;
    clock.wait_until(CaptureTime{some_later_day + 500s}, {});
    RewriteOptions options = restamping_at(100s);
    options.restamp->clock = &clock;
    EXPECT_THAT(rewrite({{10s, surface_report_at(9)}}, options, {.pace = Pace::max}).payloads,
                ElementsAre(surface_report_at(499)));
}

TEST(Restamp, CountsStaleRecordsUnlessTheLatencyIsGiven) {
    const std::vector<RecordedPacket> wrong_zone{{3h, surface_report_at(3600)}};
    EXPECT_EQ(rewrite(wrong_zone, restamping_at(100s)).counts.stale_records, 1U);
    const Rewritten fixed = rewrite(wrong_zone, restamping_at(100s, 250ms));
    EXPECT_THAT(fixed.payloads, ElementsAre(surface_report_at(99.75)));
    EXPECT_EQ(fixed.counts.stale_records, 0U);
}

TEST(Rewriter, LeavesABlockThatCannotBeDecodedAndCountsIt) {
    const std::string unknown = "fe000401";
    const std::string cut_after_a_record = "0a000cd0000702000080d000";
    const std::string stray = "0a00";
    const auto datagram_at = [&](double seconds) {
        return unknown + cut_after_a_record + surface_report_at(seconds) + stray;
    };
    const Rewritten result = rewrite({{5s, datagram_at(5)}}, restamping_at(9s));
    EXPECT_THAT(result.payloads, ElementsAre(datagram_at(9)));
    EXPECT_EQ(result.counts.undecodable_blocks, 3U);
}

TEST(FieldAssignment, ChangesThatFieldAndNothingElse) {
    const std::vector<std::array<std::string, 3>> cases{
        {"SIC=9", surface_report_at(1) + radar_plot_at(1),
         "0a000ad0000902000080010009c20009000080"},
        {"I001/010/SAC=0xfe", surface_report_at(1) + radar_plot_at(1),
         surface_report_at(1) + "010009c2fe07000080"},
        {"I010/042/Y=-2", "0a00080211112222", "0a0008021111fffe"},
        {"I010/060/MODE3A=7501", "0a00070108f000", "0a00070108ff41"},
        {"I010/245/CHR=AB1", "0a000c010240000000000000", "0a000c010240042c60820820"},
    };
    for (const auto& [assignment, before, after] : cases) {
        const Rewritten result = rewrite({{0s, before}}, setting({assignment}));
        EXPECT_THAT(result.payloads, ElementsAre(after)) << assignment;
        EXPECT_GT(result.counts.values_set.at(0), 0U);
    }
}

TEST(FieldAssignment, AddsNoItem) {
    const Rewritten result = rewrite({{0s, surface_report_at(1)}}, setting({"I010/042/X=1"}));
    EXPECT_THAT(result.payloads, ElementsAre(surface_report_at(1)));
    EXPECT_THAT(result.counts.values_set, ElementsAre(0));
}

TEST(FieldAssignment, IsRefusedBeforeAnythingIsSent) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"SIC", "expected PATH=VALUE"},
        {"SIC=256", "0 to 255"},
        {"SIC=1.5", "0 to 255"},
        {"010/SIC=1", "give SAC, SIC, or a path"},
        {"I254/010/SIC=1", "known category"},
        {"I010/042/Z=1", "has no field"},
        {"I010/042=1", "name one of its elements"},
        {"I010/042/X=40000", "cannot set I010/042/X to '40000'"},
        {"I010/060/MODE3A=7508", "4 octal digits"},
        {"I010/245/CHR=ABCDEFGHI", "8 characters"},
    };
    for (const auto& one : cases) {
        EXPECT_THAT([&] { return setting({one.first}); },
                    ThrowsMessage<Error>(HasSubstr(one.second)));
    }
}

}  // namespace
}  // namespace northmark::testing
