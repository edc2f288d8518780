#include <cmath>

#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"
#include "harness/values/json_value.hpp"
#include "reports/formats/json.hpp"

namespace northmark {

namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class EvaluateCommand : public ::testing::Test {
protected:
    void generate(std::vector<std::string> options) const {
        options.insert(options.begin(), {"generate", "-o", traffic, "--truth", truth});
        ASSERT_EQ(testing::run_northmark(options).status, 0);
    }

    static PerformanceFigures figures_of(std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), {"evaluate", "--report", "json=-"});
        const auto outcome = testing::run_northmark(arguments);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return report_from_json(outcome.out).evaluations.at(0).zones.at("all");
    }

    testing::TemporaryFolder folder;
    std::string traffic = folder.path("traffic.pcap");
    std::string truth = folder.path("truth.csv");
};

TEST_F(EvaluateCommand, MeasuresPlantedErrorsBackAcrossMidnight) {
    generate({"--duration", "5min", "--start", "2024-01-01T23:58:00Z", "--origin", "-33.9,151.2",
              "--errors", "noise=4m,bias-east=3m,bias-north=-2m,miss=10%,false-plots=1"});
    const auto all = figures_of({traffic, "--reference", truth, "--origin", "0/1=-33.9,151.2"});
    // Four standard errors of about 5,400 reports.
    EXPECT_NEAR(all.bias_m->east, 3, 0.22);
    EXPECT_NEAR(all.bias_m->north, -2, 0.22);
    EXPECT_NEAR(all.position_error_m->rms, std::sqrt(2 * 16 + 9 + 4), 0.2);
    EXPECT_NEAR(*all.update_probability, 0.9, 0.016);
    EXPECT_NEAR(static_cast<double>(all.false_reports), 300, 70);
    EXPECT_EQ(all.track_swaps, 0U);
}

TEST_F(EvaluateCommand, BringsPolarCartesianAndWgs84PositionsIntoOneFrame) {
    // The most that the steps of each category's fields can give.
    for (const auto& [category, source, interval, metres] : {std::tuple{"11", "0/2", "1s", 1.0},
                                                             {"21", "1/6", "1s", 4.0},
                                                             {"62", "1/7", "4s", 3.0},
                                                             {"48", "1/5", "4s", 25.0},
                                                             {"1", "1/4", "4s", 30.0}}) {
        generate({"--category", category, "--duration", "2min", "--errors", "noise=0m"});
        const auto all = figures_of({traffic, "--reference", truth, "--interval", interval,
                                     "--origin", std::string(source) + "=55,3"});
        EXPECT_LT(all.position_error_m->p95, metres) << category;
        EXPECT_GT(*all.update_probability, 0.97) << category;
    }
}

TEST_F(EvaluateCommand, TakesAnOriginFromTheDataOrNamesTheSourceThatLacksOne) {
    generate({"--category", "34,48"});
    EXPECT_LT(figures_of({traffic, "--reference", truth}).position_error_m->p50, 100);
    generate({"--category", "48"});
    const auto outcome = testing::run_northmark({"evaluate", traffic, "--reference", truth});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("--origin 1/5="));
}

TEST_F(EvaluateCommand, GivesItsVerdictInEveryFormatAndKeepsNamesAsText) {
    generate({"--errors", "bias-east=8m"});
    folder.write("z.geojson", R"({"type": "Feature", "properties": {"name": "<b>"}, "geometry":
        {"type": "Polygon", "coordinates": [[[2,54],[4,54],[4,56],[2,56],[2,54]]]}})");
    const std::string profile = folder.write(
        "p.yaml",
        "{origins: {0/1: [55, 3]}, zones: z.geojson, performance: {zone: <b>, bias: {max: 2m}}}");
    for (const std::string format : {"text", "json", "junit", "markdown", "html"}) {
        const auto outcome =
            testing::run_northmark({"evaluate", traffic, "--reference", truth, "--profile", profile,
                                    "--report", format + "=-"});
        EXPECT_EQ(outcome.status, 1) << outcome.err;
        EXPECT_THAT(outcome.out, HasSubstr("over the limit of 2 m")) << format;
        if (format == "junit" || format == "html") {
            EXPECT_THAT(outcome.out, ::testing::Not(HasSubstr("<b>")));
        }
    }
}

TEST_F(EvaluateCommand, RefusesAReferenceOfAnotherTime) {
    generate({});
    const auto outcome = testing::run_northmark(
        {"evaluate", traffic, "--origin", "0/1=55,3", "--reference",
         folder.write("drive.csv", "time,lat,lon\n10:00:00,55,3\n10:00:01,55,3\n")});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("no time in common"), HasSubstr("10:00:00")));
}

TEST_F(EvaluateCommand, DecodeWritesTracksAsGeoJsonWithLongitudeFirst) {
    generate({"--targets", "3", "--duration", "10s"});
    const auto outcome =
        testing::run_northmark({"decode", traffic, "--format", "geojson", "--origin", "0/1=55,3"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(parse_json(outcome.out).find("features")->members.size(), 3U);
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex(R"(LineString.*\[\[[23]\.[0-9]+, ?5[45]\.)"));
}

TEST_F(EvaluateCommand, GivesTheKnownFiguresOfBarcelona) {
    SKIP_WITHOUT_SHARED_DATA();
    const auto against_ads_b = [&](const char* origin) {
        return figures_of({testing::shared_path("recordings/cat010-mlat.ast"), "--reference",
                           testing::shared_path("recordings/cat021-old-edition.ast"), "--where",
                           "I010/020/GBS == 1", "--origin", origin, "--profile",
                           folder.write("p.yaml", "evaluation: {reference_gap: 2s}")});
    };
    const auto right = against_ads_b("0/107=41.297063,2.078447");
    EXPECT_NEAR(static_cast<double>(right.pairs), 9341, 10);
    EXPECT_NEAR(right.position_error_m->p50, 5.9, 0.1);
    EXPECT_NEAR(right.position_error_m->p95, 18.4, 0.2);
    EXPECT_NEAR(right.position_error_m->p99, 44.0, 0.2);
    EXPECT_NEAR(right.position_error_m->rms, 13.9, 0.1);
    const auto wrong = against_ads_b("0/107=41.296944,2.078333");
    EXPECT_NEAR(wrong.bias_m->east - right.bias_m->east, -9.6, 0.2);
    EXPECT_NEAR(wrong.bias_m->north - right.bias_m->north, -13.2, 0.2);
    const auto alone = figures_of(
        {testing::shared_path("recordings/cat010-mlat.ast"), "--where", "I010/020/GBS == 1"});
    EXPECT_NEAR(*alone.update_probability, 0.9994, 0.0001);
}

}  // namespace

}  // namespace northmark
