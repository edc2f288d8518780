#include "reports/formats/json.hpp"

#include <gmock/gmock.h>

#include "harness/support/testing/files.hpp"
#include "reports/tests/sample_reports.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

std::string frozen_report() {
    return read_text(source_path("reports/tests/samples/format-1.json"));
}

std::string refusal_of(const std::string& text) {
    try {
        static_cast<void>(report_from_json(text));
    } catch (const ReportError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(JsonReport, HasTheKeysThatScriptsRelyOn) {
    const std::string json = to_json(full_report());
    EXPECT_THAT(json, HasSubstr(R"("format": 1,)"));
    EXPECT_THAT(json, HasSubstr(R"("records": 100,)"));
    EXPECT_THAT(json, HasSubstr(R"("10": {"edition":"1.1","records":100,)"));
    EXPECT_THAT(json, HasSubstr(R"("field.range": {"severity":"error","count":10,)"));
    EXPECT_THAT(json, HasSubstr(R"({"rule":"field.range","severity":"error",)"
                                R"("disposition":"counting","input":"smr.pcap","packet":12,)"
                                R"("time_ns":1600000000250000001,"offset":10,"cat":10,)"
                                R"("source":"0/7","path":"I010/210/AY","message":)"));
}

TEST(JsonReport, LosesNothing) {
    const Report report = full_report("\x1b\n\"\\ m/s\xc2\xb2 \xf0\x9f\x9b\xab [[[[");
    EXPECT_EQ(report_from_json(to_json(report)), report);
}

TEST(JsonReport, SpellsOutOctetsThatAreNoUtf8) {
    const Report read = report_from_json(to_json({.errors = {"a\xff\xc0\x80z"}}));
    EXPECT_EQ(read.errors.at(0), R"(a\xff\xc0\x80z)");
}

TEST(JsonReport, TheFrozenSampleStillReads) {
    EXPECT_EQ(report_from_json(frozen_report()), full_report());
}

TEST(JsonReport, AFaultyFileIsRefusedWithPlaceAndCause) {
    struct Change {
        std::string from;
        std::string to;
        std::string refusal;
    };
    const std::vector<Change> changes{
        {R"("format": 1)", R"("later": [], "format": 1)", "accepted"},
        {R"("format": 1)", R"("format": 2)", "it has format 2"},
        {R"("verdict": "error")", R"("verdict": "pass")", "its content gives 'error'"},
        {R"("count":10)", R"("count":9)", "field.range is not the sum of its groups"},
        {R"("records": 100)", R"("records": -1)", "records must be a whole number"},
        {R"("groups":)", R"("gone":)", "the key groups is missing"},
        {R"("offset":10,"cat":10)", R"("cat":256)", "findings[0].cat must be a whole number"},
        {R"("basis":"detected")", R"("basis":"x")", "sources[0].basis must be one of: detected,"},
        {R"("2/3")", R"("4/3")", "shards[0] must be a shard"},
        {R"("level": 0)", R"("level": 99)", "timeline.level must be"},
        {R"("cells":[[)", R"("cells":[[1,)", "plans[0].view.cells[0] must be an array of 3"},
        {R"("strict": true)", R"("strict": tru)", "it is not JSON: parse error at line"},
    };
    for (const auto& [from, to, refusal] : changes) {
        std::string text = frozen_report();
        text.replace(text.find(from), from.size(), to);
        EXPECT_THAT(refusal_of(text), HasSubstr(refusal));
    }
    EXPECT_THAT(refusal_of(""), HasSubstr("it is not JSON"));
    EXPECT_THAT(refusal_of("[1]"), HasSubstr("it is no Northmark report"));
    EXPECT_THAT(refusal_of(std::string(100'000, '[')), HasSubstr("nests deeper"));
    EXPECT_THAT(refusal_of('[' + std::string(4'000'000, ',')), HasSubstr("4000000 values"));
}

}  // namespace
}  // namespace northmark::testing
