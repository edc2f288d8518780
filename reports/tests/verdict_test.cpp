#include "reports/model/verdict.hpp"

#include <gmock/gmock.h>

#include "reports/formats/html/html.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/junit.hpp"
#include "reports/formats/markdown.hpp"
#include "reports/formats/text.hpp"
#include "reports/model/merge.hpp"
#include "reports/tests/sample_reports.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Verdict, EveryFormatGivesTheSameOne) {
    const std::array<std::string, 3> names{"pass", "fail", "error"};
    const std::array<std::string, 3> words{"PASS", "FAIL", "ERROR"};
    for (const auto& [name, report, status] : concluded_reports()) {
        SCOPED_TRACE(name);
        const std::string& word = words.at(status);
        EXPECT_EQ(static_cast<int>(conclude(report).verdict), status);
        EXPECT_THAT(to_json(report), HasSubstr("\"verdict\": \"" + names.at(status) + '"'));
        EXPECT_THAT('\n' + to_text(report), HasSubstr('\n' + word + ": "));
        EXPECT_THAT(to_markdown(report), HasSubstr("Northmark: " + word + '\n'));
        EXPECT_THAT(to_html(report), HasSubstr("id=\"verdict\">" + word + '<'));

        const std::string junit = to_junit(report);
        const int failure = junit.find("<failure") == std::string::npos ? 0 : 1;
        EXPECT_EQ(junit.find("<error") == std::string::npos ? failure : 2, status);
    }
}

TEST(Verdict, SurvivesStorageAndMerging) {
    for (const auto& [name, report, status] : concluded_reports()) {
        Report merged;
        merge_into(merged, report_from_json(to_json(report)), name);
        EXPECT_EQ(static_cast<int>(conclude(merged).verdict), status) << name;
    }
}

Report as_shard(CheckResult check, std::uint32_t index, std::uint32_t count) {
    check.shards = {{index, count}};
    return {.check = check};
}

Report merged_from(const std::vector<Report>& parts) {
    Report merged;
    for (const Report& part : parts) {
        merge_into(merged, part, "part.json");
    }
    return merged;
}

std::vector<std::string> reasons_against(const std::vector<Report>& parts) {
    std::vector<std::string> reasons;
    for (const FailureReason& objection : conclude(merged_from(parts)).objections) {
        reasons.push_back(objection.reason);
    }
    return reasons;
}

TEST(Merge, EveryShardMustBeThereOnce) {
    const Report first = as_shard(clean_check(), 1, 2);
    const Report second = as_shard(clean_check(), 2, 2);
    EXPECT_EQ(conclude(first).verdict, Verdict::pass);
    EXPECT_THAT(reasons_against({second, first}), ElementsAre());
    EXPECT_THAT(reasons_against({first}), ElementsAre("shard 2/2 of check is missing"));
    EXPECT_THAT(reasons_against({first, second, first}),
                ElementsAre("shard 1/2 of check is there 2 times"));
    EXPECT_THAT(
        reasons_against({first, as_shard(clean_check(), 2, 3)}),
        ElementsAre("shard 2/2 of check is missing", "shard 1/3 of check is missing, and 1 more"));
}

TEST(Merge, AShardOfARunIsNoShardOfACheck) {
    const Report run{.run = RunResult{{{2, 2}}, {scenario_with(TestOutcome::pass)}}};
    EXPECT_THAT(reasons_against({as_shard(clean_check(), 1, 2), run}),
                ElementsAre("shard 2/2 of check is missing", "shard 1/2 of run is missing"));
}

TEST(Merge, AnEmptyShardIsNoFaultAmongFullOnes) {
    const Report empty = as_shard({}, 2, 2);
    EXPECT_THAT(reasons_against({as_shard(clean_check(), 1, 2), empty}), ElementsAre());
    EXPECT_THAT(reasons_against({as_shard({}, 1, 2), empty}), ElementsAre("no record was checked"));

    const Report ran{.run = RunResult{{{1, 2}}, {scenario_with(TestOutcome::pass)}}};
    EXPECT_THAT(reasons_against({ran, {.run = RunResult{{{2, 2}}}}}), ElementsAre());
}

TEST(Merge, AnEmptyReportThatIsNoShardIsNotCoveredUp) {
    EXPECT_THAT(reasons_against({{.check = clean_check()}, {.check = CheckResult{}}}),
                ElementsAre("part.json checked no record or ran no scenario"));
}

TEST(Merge, ShardsMayExceedAnAllowanceTogether) {
    CheckResult check = check_with(Severity::error, {.tolerated = 3});
    check.allowances = {{.name = "site.yaml:4", .max_count = 5, .findings = 3}};
    EXPECT_EQ(conclude(check).verdict, Verdict::pass);
    EXPECT_THAT(reasons_against({as_shard(check, 1, 2), as_shard(check, 2, 2)}),
                ElementsAre("6 findings is more than is allowed by site.yaml:4"));
}

TEST(Verdict, AnExceededAllowanceForWarningsIsPointedOut) {
    CheckResult check{.records = 9};
    check.allowances = {
        {.name = "x", .severity = Severity::warning, .max_count = 1, .findings = 2}};
    const auto is_pointed_out = [&] {
        return to_text({.check = check}).find("fail only under --strict") != std::string::npos;
    };
    EXPECT_TRUE(is_pointed_out());
    check.allowances[0].findings = 1;
    EXPECT_FALSE(is_pointed_out());
}

TEST(Merge, SumsCountsAndUnitesCoverage) {
    CheckResult sum = *full_report().check;
    CheckResult part = sum;
    part.coverage[0].points[0].seen = false;
    part.coverage[0].points[2].seen = true;
    part.waivers[0].findings = 1;
    part.sources[0].also_fit.clear();
    merge_into(sum, part);

    EXPECT_EQ(sum.records, 200);
    ASSERT_EQ(sum.groups.size(), 1);
    EXPECT_EQ(sum.groups[0].counts, (FindingCounts{2, 4, 6, 8}));
    EXPECT_EQ(sum.sources[0].records, 200);
    EXPECT_THAT(sum.sources[0].also_fit, ElementsAre());
    EXPECT_EQ(sum.findings.size(), 2);
    EXPECT_EQ(sum.notes.size(), 1);
    EXPECT_EQ(sum.timeline.bins()[0].records, 120);
    EXPECT_EQ(sum.plans[0].view.cells()[0].count, 2);
    EXPECT_THAT(to_text({.check = sum}), HasSubstr("100%"));
    EXPECT_THAT(to_text({.check = sum}), ::testing::Not(HasSubstr("Unused waiver")));
}

TEST(Merge, TheLimitKeepsTheFindingsThatCount) {
    CheckResult check;
    check.findings = {{.rule = "a", .disposition = Disposition::waived, .packet = 1},
                      {.rule = "b", .packet = 2},
                      {.rule = "a", .packet = 3},
                      {.rule = "a", .packet = 4}};
    limit_findings(check, 1);
    ASSERT_EQ(check.findings.size(), 2);
    EXPECT_EQ(check.findings[0].packet, 2);
    EXPECT_EQ(check.findings[1].packet, 3);
}

TEST(Shard, IsReadAsIOfN) {
    EXPECT_EQ(parse_shard("2/4"), (Shard{2, 4}));
    EXPECT_TRUE((Shard{2, 4}).takes(5));
    EXPECT_FALSE((Shard{2, 4}).takes(2));
    for (const char* text : {"", "2", "0/4", "5/4", "1/0", "-1/4", "1/4x", "1/", "/4"}) {
        EXPECT_EQ(parse_shard(text), std::nullopt) << text;
    }
}

}  // namespace
}  // namespace northmark::testing
