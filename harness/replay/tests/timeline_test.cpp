#include <filesystem>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/io/recording.hpp"
#include "harness/records/record_loop.hpp"
#include "harness/replay/pacing/pacer.hpp"
#include "harness/replay/rewriting/rewriter.hpp"
#include "harness/replay/summary.hpp"
#include "harness/replay/tests/fakes.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;

/// A CAT010 record from SIC `sic`.
std::string status_from(unsigned sic, double seconds) {
    return fmt::format("0a000ad000{:02x}02{:06x}", sic,
                       static_cast<unsigned>(std::fmod(seconds + 86400, 86400) * 128));
}

/// When each packet leaves, in seconds from the first.
std::vector<double> departures_of(const OpenPackets& open) {
    NotingSender sender;
    Schedule schedule(open, {.destination = &sender});
    std::vector<double> times;
    for (const ScheduledPacket& packet : drain(schedule)) {
        times.push_back(Seconds{packet.due}.count());
    }
    return times;
}

std::vector<double> departures_of_raw(const Buffer& blocks) {
    return departures_of(
        [&] { return open_recording_bytes(blocks, {.container = Container::raw, .stamp = true}); });
}

TEST(Timeline, KeepsThePaceThroughDisorderAndOffsetClocks) {
    struct Case {
        const char* name;
        /// The block that is sent at `now`, as the nth of ten a second.
        std::function<std::string(double now, int n)> block;
        double tolerance;
    };
    const std::vector<Case> cases{
        {"old records", [](double now, int n) { return status_from(1, now - (n % 4) * 2.5); }, 0.4},
        {"a clock ahead",
         [](double now, int n) {
             return n % 2 != 0 ? status_from(2, now + 7) : status_from(1, now);
         },
         0.4},
        {"a clock far ahead",
         [](double now, int n) {
             return n % 9 == 8 ? status_from(2, now + 3600) : status_from(1, now);
         },
         0.4},
        {"a busy clock behind",
         [](double now, int n) {
             return n % 40 != 0 ? status_from(2, now - 25) : status_from(1, now);
         },
         0.4},
        {"both late at random",
         [](double now, int n) {
             return status_from(1U + (n % 3 == 2 ? 1 : 0), now - (n * n % 7) * 0.5);
         },
         3},
        {"wild times",
         [](double now, int n) { return status_from(1, n % 50 == 30 ? now + n * 97 : now); }, 0.4},
        {"the first source ends",
         [](double now, int n) {
             return n < 100 && n % 2 == 0 ? status_from(1, now) : status_from(2, now - 500);
         },
         0.4},
        {"the clock is set back",
         [](double now, int n) { return status_from(1, n < 300 ? now : now - 900); }, 0.4},
    };
    for (const auto& [name, block, tolerance] : cases) {
        for (const double start : {43200.0, 86370.0}) {
            std::string hex;
            for (int n = 0; n < 1000; ++n) {
                hex += block(start + n * 0.1, n);
            }
            const std::vector<double> times = departures_of_raw(octets(hex));
            double worst = 0;
            for (std::size_t n = 0; n < times.size(); ++n) {
                worst = std::max(worst, std::abs(times[n] - static_cast<double>(n) * 0.1));
            }
            EXPECT_LE(worst, tolerance) << name << " from " << start;
        }
    }
}

TEST(Timeline, KeepsAGapThatAllSourcesShare) {
    std::string hex;
    for (const double time : {100, 101, 102, 700, 701, 702}) {
        hex += status_from(1, time) + status_from(2, time + 40);
    }
    EXPECT_NEAR(departures_of_raw(octets(hex)).back(), 602, 0.01);
}

/// Measured apart from the timeline: by the container's time stamps, or else by the times of day.
double recorded_span_of(const std::string& path) {
    const auto recording = open_recordings({path});
    Editions editions(built_in_catalog());
    editions.survey(*open_recordings({path}), UINT64_MAX);
    std::vector<double> times;
    while (const Packet* packet = recording->next()) {
        if (packet->time) {
            times.push_back(Seconds{packet->time->time_since_epoch()}.count());
            continue;
        }
        for_each_record(*packet, editions, [&](const Record& record) {
            const Field* sending = record.edition().find("I021/077");
            const auto time = sending != nullptr ? record.get(*sending) : record.get(Role::time);
            if (time) {
                times.push_back(times.empty()
                                    ? time->number()
                                    : times.front() + step_in_day(times.front(), time->number()));
            }
        });
    }
    return std::ranges::max(times) - std::ranges::min(times);
}

TEST(Timeline, SchedulesRealRecordingsOverTheirSpan) {
    SKIP_WITHOUT_SHARED_DATA();
    for (const auto& file : std::filesystem::directory_iterator(shared_path("recordings"))) {
        if (file.path().extension() == ".tsv") {
            continue;
        }
        const std::string name = file.path().filename();
        const InputOptions options{.skip = {name.ends_with("hex-log.txt") ? 2U : 0U,
                                            name.ends_with("trailer.pcap") ? 8U : 0U}};
        const double span = recorded_span_of(file.path());
        const double tolerance = std::max(span / 100, 3.0);
        InputOptions stamping = options;
        stamping.stamp = true;
        const auto open = [&] { return open_recordings({file.path()}, stamping); };
        EXPECT_NEAR(departures_of(open).back(), span, tolerance) << name;

        if (name.ends_with(".ast")) {
            continue;
        }
        Buffer raw;
        const auto recording = open_recordings({file.path()}, options);
        while (const Packet* packet = recording->next()) {
            append(raw, packet->payload);
        }
        EXPECT_NEAR(departures_of_raw(raw).back(), span, tolerance) << name << " as raw";
    }
}

TEST(ReplaySummary, WarnsWhenTheTimeTakenIsNotTheRecordedSpan) {
    const auto text_for = [](const std::vector<RecordedPacket>& packets) {
        NotingSender sender;
        JumpingClock clock;
        const auto schedule =
            schedule_of(packets, {.speed = 2, .loops = 2, .destination = &sender});
        ReplaySummary summary{.statistics = pace(*schedule, clock, {})};
        summary.recorded_span = schedule->recorded_span();
        summary.expected_duration = schedule->expected_duration();
        return to_text(summary);
    };
    EXPECT_THAT(text_for({{0s}, {30s}, {60s}}),
                ::testing::AllOf(::testing::HasSubstr("the recording spans 60 s"),
                                 ::testing::Not(::testing::HasSubstr("warning"))));
    EXPECT_THAT(text_for({{0s}, {30s}, {60s}, {0s}, {20s}}),
                ::testing::HasSubstr("times step back"));
}

/// Its wall clock is set forward by an hour, 10 s after the start.
class SteppedClock final : public ReplayClock {
public:
    [[nodiscard]] CaptureTime now() const override { return now_; }
    [[nodiscard]] Duration wall_clock_step() const override {
        return now_ < CaptureTime{10s} ? 0h : 1h;
    }
    void wait_until(CaptureTime deadline, const std::stop_token& /*stop*/) override {
        now_ = deadline;
    }

private:
    CaptureTime now_;
};

TEST(WallClock, AStepMovesTheStartAndTheRestampedTimes) {
    SteppedClock clock;
    EXPECT_EQ(approach_wall_time(CaptureTime{5s}, clock), CaptureTime{5s});
    Rewriter rewriter(schedule_of({{100s, status_from(1, 100)}, {120s, status_from(1, 120)}}),
                      newest_edition_of,
                      {.restamp = RestampOptions{.start = CaptureTime{5s}, .clock = &clock}});
    ScheduledPacket packet;
    ASSERT_TRUE(rewriter.next(packet));
    EXPECT_EQ(to_hex(packet.payload), status_from(1, 5));

    EXPECT_EQ(approach_wall_time(CaptureTime{1h + 20s}, clock), CaptureTime{20s});
    ASSERT_TRUE(rewriter.next(packet));
    EXPECT_EQ(to_hex(packet.payload), status_from(1, 3625));
}

}  // namespace
}  // namespace northmark::testing
