#include <filesystem>

#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"
#include "reports/formats/json.hpp"

namespace northmark::testing {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;

class ReportCommand : public ::testing::Test {
protected:
    /// Stores the report of a shard that has one warning, unless it is empty.
    std::string stored_shard(Shard shard, std::uint64_t records) {
        CheckResult check{.shards = {shard}, .blocks = records, .records = records};
        if (records > 0) {
            check.groups = {{.rule = "field.code", .severity = Severity::warning, .counts = {1}}};
        }
        return folder_.write(std::to_string(shard.index) + ".json", to_json({.check = check}));
    }

    TemporaryFolder folder_;
};

TEST_F(ReportCommand, MergesShardsAndWritesEachFormat) {
    const Outcome merged = run_northmark(
        {"report", stored_shard({1, 3}, 10), stored_shard({2, 3}, 0), stored_shard({3, 3}, 5),
         "--report", "json=" + folder_.path("all.json"), "--report",
         "junit=" + folder_.path("all.xml"), "--report", "html=" + folder_.path("all.html")});
    EXPECT_EQ(merged.status, 0);
    EXPECT_EQ(merged.err, "");
    EXPECT_EQ(merged.out,
              "Checked 15 records in 15 blocks, 3 shards\n\n"
              "  Severity  Rule        Count\n"
              "  warning   field.code      2\n\n"
              "Listed 0 of 2 findings; --max-findings sets how many for each rule.\n\n"
              "PASS: 15 records checked, no error, 2 warnings\n");
    EXPECT_THAT(read_text(folder_.path("all.xml")), HasSubstr(R"(tests="2" failures="0")"));
    EXPECT_THAT(read_text(folder_.path("all.html")), HasSubstr(">PASS</h1>"));

    const Outcome strict = run_northmark({"report", "-", "--strict", "--report", "markdown=-"},
                                         read_text(folder_.path("all.json")));
    EXPECT_EQ(strict.status, 1);
    EXPECT_THAT(strict.out, StartsWith("## ❌ Northmark: FAIL\n\n- **FAIL**: 2 warnings under"));
}

TEST_F(ReportCommand, AMissingOrRepeatedShardIsNoPass) {
    const std::string first = stored_shard({1, 2}, 10);
    const Outcome missing = run_northmark({"report", first});
    EXPECT_EQ(missing.status, 2);
    EXPECT_THAT(missing.out, EndsWith("ERROR: shard 2/2 of check is missing\n"));

    const Outcome repeated = run_northmark({"report", first, first, stored_shard({2, 2}, 10)});
    EXPECT_EQ(repeated.status, 2);
    EXPECT_THAT(repeated.out, EndsWith("ERROR: shard 1/2 of check is there 2 times\n"));
}

TEST_F(ReportCommand, RefusesBeforeItWritesAnything) {
    const std::string input = stored_shard({1, 1}, 10);
    const std::string stored = read_text(input);
    const std::string output = folder_.path("out");
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"--report", "htm=x"}, "did you mean 'html'?"},
        {{"--report", "json"}, "--report takes FORMAT=FILE"},
        {{"--report", "json=" + input}, "would overwrite an input"},
        {{"--report", "junit=" + folder_.path("./out")}, "twice"},
        {{"--report", "json=" + folder_.path("absent/x")}, "No such file or directory"},
        {{"--report", "json=" + folder_.path()}, "Is a directory"},
        {{"--color", "red"}, "--color takes auto, always or never"},
        {{"--min-coverage", "101"}, "from 0 to 100"},
        {{folder_.path("absent.json")}, "absent.json"},
        {{folder_.write("cut.json", stored.substr(0, 90))}, "cut.json: it is not JSON"},
    };
    for (auto [arguments, message] : cases) {
        arguments.insert(arguments.begin(), {"report", input, "--report", "html=" + output});
        const Outcome refused = run_northmark(arguments);
        EXPECT_EQ(refused.status, 2);
        EXPECT_EQ(refused.out, "");
        EXPECT_THAT(refused.err, HasSubstr(message));
    }
    EXPECT_FALSE(std::filesystem::exists(output));
    EXPECT_EQ(read_text(input), stored);
    EXPECT_EQ(run_northmark({"report"}).status, 2);
}

}  // namespace
}  // namespace northmark::testing
