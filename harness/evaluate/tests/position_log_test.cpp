#include "harness/evaluate/position_log.hpp"

#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark {

namespace {

std::vector<TargetReport> rows_of_log(std::string_view text) {
    const testing::TemporaryFolder folder;
    const auto log = open_position_log(folder.write("log.csv", text));
    std::vector<TargetReport> rows;
    while (const TargetReport* row = log->next()) {
        rows.push_back(*row);
    }
    return rows;
}

TEST(PositionLog, IsReadAsPeopleSaveIt) {
    for (const char* text : {
             "time,latitude,longitude\n43200.5,55.25,-3.5\n",
             "\xEF\xBB\xBFLon;LAT;UTC\r\n-3,5;55,25;12:00:00,5\r\n;;\r\n",
             "sep=;\n\"Time\";\"Latitude (deg)\";\"Longitude [deg]\"\n\"12:00:00.500\";55.25;-3.5",
             "# a\ntimestamp\tlat\tlng\tv\n1704110400.5\t55.25\t-3.5\t7\n1704110401\t\t\t\n",
             "Drive of Monday\n\ntime,lat,lon\ns,deg,deg\n43200.5,55.25,-3.5\n43201,NaN,NaN\n",
             "time|lat|lon\n1704110400500|+55.25|-3.5\n",
             "time  lat  lon\n2024-01-01T13:00:00.5+01:00   55.25  -3.5\n",
             "Date Time, Lat, Long\n2024-01-01 12:00:00.5, 55.25, -3.5\n",
             "time,lat,lon\n2024-01-01 12:00:00.500 UTC,55.25,-3.5,\n",
         }) {
        const auto rows = rows_of_log(text);
        ASSERT_EQ(rows.size(), 1U) << text;
        EXPECT_DOUBLE_EQ(rows[0].time, 43200.5) << text;
        EXPECT_EQ(rows[0].point, (GeoPoint{55.25, -3.5})) << text;
    }
}

TEST(PositionLog, SortsTargetsThatStandTogetherAndCrossesMidnight) {
    const auto rows = rows_of_log(
        "id,time,lat,lon,icao24,squawk\na,86399,1,1,3c6444,0766\na,1,1,1,,\nb,0,2,2,,\n");
    ASSERT_EQ(rows.size(), 3U);
    EXPECT_EQ(rows[0].identity.address, 0x3C6444U);
    EXPECT_EQ(rows[0].identity.mode_3a, 0766);
    EXPECT_EQ(rows[1].time, 86400);
    EXPECT_NE(rows[1].track, rows[0].track);
    EXPECT_EQ(rows[2].time, 86401);
}

TEST(PositionLog, NamesTheLineAndTheCauseOfAMistake) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"1,2,3\n", "log.csv: no line at its start names the columns"},
             {"time,lat,lon\n", "has no row with a position"},
             {"time,lat,lon\nnoon,1,2\n", "log.csv:2: expected a time"},
             {"time,lat,lon\n1,1,2\n2,4130.5,2\n", "log.csv:3: expected a latitude"},
             {"time,lat,lon\n1,1\n", "expected a longitude"},
             {"time,lat,lon\n1,55,25,3,5\n", "the row has 5 cells"},
             {"time,lat,lon,squawk\n1,1,2,7800\n", "four octal digits"}}) {
        EXPECT_THAT([&text = text] { rows_of_log(text); },
                    ::testing::ThrowsMessage<Error>(::testing::HasSubstr(message)));
    }
}

}  // namespace

}  // namespace northmark
