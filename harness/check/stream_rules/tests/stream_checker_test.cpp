// The edges of the rules. That each finds a planted fault is tested with the generator.
#include "harness/check/stream_rules/stream_checker.hpp"

#include <cmath>

#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Values = std::vector<std::pair<const char*, double>>;

constexpr CaptureTime some_midnight = std::chrono::sys_days(std::chrono::year(2024) / 1 / 1);

CaptureTime after(CaptureTime start, double seconds) {
    return start + std::chrono::round<Duration>(Seconds(seconds));
}

/// Sends records one a packet, and lists the findings as "packet rule".
class Feed {
public:
    explicit Feed(const StreamOptions& options = {})
        : checker(options, [this](const StreamFinding& finding) {
              found_.push_back(std::to_string(finding.packet) + ' ' +
                               std::string(info(finding.rule).id));
              last = finding;
          }) {}

    void send(unsigned category, const Values& values) {
        RecordBuilder builder(testing::built_in(category));
        builder.set("010/SIC", 1);
        for (const auto& [path, number] : values) {
            builder.set(path, number);
        }
        const Buffer block = testing::block_from(builder);
        ++packet.number;
        checker.start_packet(packet);
        checker.take(reader_.read(testing::first_record(builder.edition(), block)));
    }
    void report(double time, Values more = {}) {
        more.insert(more.begin(), {{"000", 1}, {"140", time}});
        send(10, more);
    }
    /// Eight reports a second.
    void reports(int from, int to) {
        for (int tick = from * 8; tick < to * 8; ++tick) {
            report(tick / 8.0);
        }
    }
    const std::vector<std::string>& finish() {
        checker.finish();
        return found_;
    }

    Packet packet;
    StreamFinding last;
    StreamChecker checker;

private:
    FactReader reader_;
    std::vector<std::string> found_;
};

TEST(TimeOrder, MidnightAndSlightDisorderAreNoFault) {
    Feed feed;
    for (const double time : {86399.0, 0.25, 86399.5, 1.0, 86397.0}) {
        feed.report(time);
    }
    EXPECT_THAT(feed.finish(), ElementsAre("5 stream.time-order"));
    EXPECT_EQ(feed.last.offset, 7U);
    EXPECT_EQ(feed.last.path(), "I010/140");
}

TEST(TimeOrder, ATruncatedTimeWrapsAt512SecondsAndAtMidnight) {
    Feed feed;
    for (const double time : {511.5, 0.5, 511.75, 200.0, 383.5, 0.25, 383.75, 1.0, 500.0}) {
        feed.send(1, {{"020/TYP", 0}, {"141", time}});
    }
    EXPECT_THAT(feed.finish(), ElementsAre("9 stream.time-order"));
}

TEST(TimeOrder, OneStrayTimeIsOneFinding) {
    Feed feed;
    feed.reports(5000, 5010);
    feed.report(1000);
    feed.reports(5010, 5012);
    EXPECT_THAT(feed.finish(), ElementsAre("81 stream.time-order"));
}

TEST(TimeOrder, AnOldPositionInAFreshReportIsNoFault) {
    Feed feed;
    feed.send(21, {{"073", 100}, {"077", 100}});
    feed.send(21, {{"073", 95}, {"077", 101}});
    feed.send(21, {{"073", 94}, {"077", 96}});
    EXPECT_THAT(feed.finish(), ElementsAre("3 stream.time-order"));
    EXPECT_EQ(feed.last.path(), "I021/077");
}

TEST(StreamInputs, FilesAreStreamsOfTheirOwnButFeedsAreOne) {
    for (const bool interleave : {false, true}) {
        Feed feed({.inputs_interleave = interleave});
        feed.report(100);
        feed.packet.input = 1;
        feed.report(50);
        EXPECT_EQ(feed.finish().size(), interleave ? 1U : 0U);
    }
}

TEST(StreamLatency, NeedsACaptureTimeWithADate) {
    for (const CaptureTime day : {CaptureTime(), some_midnight}) {
        Feed feed;
        feed.packet.time = after(day, 3600);
        feed.reports(100, 101);
        EXPECT_EQ(feed.finish().size(), day == some_midnight ? 1U : 0U);
    }
}

TEST(StreamGap, IsNotToldOfALossAFilterOrAQuietSource) {
    Feed lossy;
    Feed filtered({.is_filtered = true});
    Feed whole;
    for (Feed* feed : {&lossy, &filtered, &whole}) {
        feed->reports(0, 10);
        lossy.checker.note_loss();
        feed->reports(30, 31);
    }
    Feed quiet;
    for (const double time : {0.0, 4.0, 8.0, 60.0}) {
        quiet.report(time);
    }
    EXPECT_THAT(whole.finish(), ElementsAre("81 stream.gap"));
    for (Feed* feed : {&lossy, &filtered, &quiet}) {
        EXPECT_THAT(feed->finish(), IsEmpty());
    }
}

TEST(StreamGap, IsReportedOfASourceThatFallsSilentInItsFirstSeconds) {
    Feed busy;
    busy.reports(0, 2);
    Feed brief;
    brief.reports(0, 1);
    for (Feed* feed : {&busy, &brief}) {
        feed->reports(30, 31);
    }
    EXPECT_THAT(busy.finish(), ElementsAre("17 stream.gap"));
    EXPECT_THAT(brief.finish(), IsEmpty());
}

TEST(StreamGap, ASourceThatNeverComesBackIsReportedAtItsLastRecord) {
    Feed feed;
    for (int tick = 0; tick < 240; ++tick) {
        feed.packet.time = after(some_midnight, tick / 8.0);
        feed.report(tick / 8.0, {{"010/SIC", tick < 80 ? 1 : 2}});
    }
    EXPECT_THAT(feed.finish(), ElementsAre("80 stream.gap"));
}

TEST(StreamCopies, AFeedThatIsWhollyDoubledIsReportedOnceWithoutAddresses) {
    Feed feed;
    for (int tick = 0; tick < 400; ++tick) {
        feed.report(std::floor(tick / 2.0));
    }
    EXPECT_THAT(feed.finish(), ElementsAre("2 stream.redundant-feed"));
}

TEST(StreamCopies, AnEarlyDuplicateIsNotLost) {
    Feed feed;
    feed.report(1);
    feed.report(1);
    EXPECT_THAT(feed.finish(), ElementsAre("2 stream.duplicate"));
}

TEST(NorthMarker, SectorsShowThatNoneEverComes) {
    Feed feed;
    for (int sector = 0; sector < 64; ++sector) {
        feed.send(2, {{"000", 2}, {"020", sector % 8 * 45}});
    }
    EXPECT_THAT(feed.finish(), ElementsAre(HasSubstr("stream.north-marker")));
}

TEST(TrackLife, ARestedNumberAndAHandOverAreNoFault) {
    Feed feed;
    feed.report(1, {{"161/TRK", 1}, {"220", 7}, {"170/TRE", 1}});
    feed.report(7, {{"161/TRK", 1}, {"220", 7}, {"042/X", 30000}});
    feed.report(8, {{"161/TRK", 2}, {"220", 7}});
    feed.report(9, {{"161/TRK", 2}, {"220", 7}});
    feed.report(10, {{"161/TRK", 1}, {"220", 7}});
    EXPECT_THAT(feed.finish(), ElementsAre("5 stream.address-shared"));
}

TEST(VelocityScale, NamesTheFactorAgainstTheMotion) {
    for (const auto& [factor, words] :
         {std::pair(4.0, "found 4 times"), {0.25, "4 times too low"}}) {
        Feed feed;
        for (int second = 0; second < 120; ++second) {
            feed.report(second, {{"161/TRK", 1}, {"042/X", 20 * second}, {"202/VX", 20 * factor}});
        }
        ASSERT_THAT(feed.finish(), ElementsAre("1 stream.velocity-scale"));
        EXPECT_THAT(explain(feed.last).message(), HasSubstr(words));
    }
}

TEST(StreamMemory, OnlyLiveTracksThatAreDroppedAreReported) {
    for (const double spacing : {10.0, 1.0 / 128}) {
        Feed feed({.thresholds = {.max_tracks = 20}});
        for (int track = 0; track < 200; ++track) {
            feed.report(track * spacing, {{"161/TRK", track}});
        }
        EXPECT_EQ(feed.finish().size(), spacing < 1 ? 1U : 0U);
    }
}

TEST(Thresholds, AreSetByNameAndRefuseMistakes) {
    StreamThresholds thresholds;
    for (const ThresholdInfo& threshold : stream_thresholds()) {
        EXPECT_NO_THROW(thresholds.set(threshold.name, threshold.default_value));
    }
    thresholds.set("time-order", "250ms");
    Feed feed({thresholds});
    feed.report(2);
    feed.report(1.5);
    EXPECT_THAT(feed.finish(), ElementsAre("2 stream.time-order"));
    EXPECT_THAT([&] { thresholds.set("latancy", "1s"); },
                ::testing::ThrowsMessage<Error>(HasSubstr("'latency'")));
    for (const auto& [name, value] : {std::pair("gap", "5"),
                                      {"period-factor", "1"},
                                      {"max-tracks", "0.5"},
                                      {"max-speed", "nan"}}) {
        EXPECT_THROW(thresholds.set(name, value), Error) << name;
    }
}

}  // namespace
}  // namespace northmark
