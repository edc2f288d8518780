#include "harness/support/time.hpp"

#include <gtest/gtest.h>

namespace northmark {
namespace {

using namespace std::chrono_literals;

TEST(Durations, ReadANumberAndAUnit) {
    EXPECT_EQ(parse_duration("50ms"), 50ms);
    EXPECT_EQ(parse_duration("1.5 s"), 1500ms);
    EXPECT_EQ(parse_duration("2min"), 120s);
    EXPECT_EQ(parse_duration("0"), 0s);
}

TEST(Durations, RefuseWhatIsAmbiguousOrHuge) {
    for (const char* text : {"", "5", "-1s", "1parsec", "nans", "infs", "1e30h"}) {
        EXPECT_EQ(parse_duration(text), std::nullopt) << text;
    }
}

TEST(Durations, PrintInTheUnitThatSuits) {
    EXPECT_EQ(format_duration(58us), "58 us");
    EXPECT_EQ(format_duration(999'900ns), "1 ms");
    EXPECT_EQ(format_duration(1500ms), "1.5 s");
    EXPECT_EQ(format_duration(1h), "3600 s");
}

TEST(CaptureTimes, ReadIso8601) {
    const CaptureTime expected{1'600'000'000'250ms};
    EXPECT_EQ(parse_time("2020-09-13T12:26:40.25Z"), expected);
    EXPECT_EQ(parse_time("2020-09-13 12:26:40.25"), expected);
    EXPECT_EQ(parse_time("2020-09-13T14:26:40.25+02:00"), expected);
    EXPECT_EQ(parse_time("2020-02-30T00:00:00Z"), std::nullopt);
    EXPECT_EQ(parse_time("2020-09-13T12:26:40 or so"), std::nullopt);
}

TEST(CaptureTimes, PrintWithoutTrailingZeros) {
    EXPECT_EQ(format_time(CaptureTime{1'600'000'000'250ms}), "2020-09-13T12:26:40.25Z");
    EXPECT_EQ(format_time(CaptureTime{1'600'000'000s}), "2020-09-13T12:26:40Z");
}

}  // namespace
}  // namespace northmark
