#include <set>
#include <sstream>

#include <gmock/gmock.h>

#include "harness/cli/tests/check_support.hpp"

namespace northmark::testing {

namespace {

using ::testing::HasSubstr;

const std::string track_without_number = "30000ce10201020010000040";

std::set<std::string> findings_of(const Checked& check) {
    std::set<std::string> findings;
    for (const FindingGroup& group : check.result().groups) {
        findings.insert(group.rule + ' ' + group.path + ' ' + group.requirement.value_or(""));
    }
    return findings;
}

TEST(OfficialRules, EveryCraftedViolationGivesAFindingThatItsTwinDoesNot) {
    SKIP_WITHOUT_SHARED_DATA();
    std::istringstream lines(read_text(shared_path("vectors/rule-cases.tsv")));
    std::string line;
    std::getline(lines, line);
    int count = 0;
    for (; std::getline(lines, line); ++count) {
        std::istringstream words(line);
        std::string name;
        std::string flag;
        std::string pin;
        std::string violating;
        std::string valid;
        words >> name >> flag >> pin >> violating >> valid;
        const Checked twin = checked({flag, pin, "--hex", valid});
        EXPECT_EQ(twin.status, 0) << name;
        EXPECT_FALSE(std::ranges::includes(findings_of(twin),
                                           findings_of(checked({flag, pin, "--hex", violating}))))
            << name;
    }
    EXPECT_GT(count, 30);
}

TEST(OfficialRules, AProfileWaivesARequirementOrChangesItsSeverityByItsId) {
    const TemporaryFolder folder;
    const auto under = [&](const std::string& text) {
        return checked({"--hex", track_without_number, "--profile",
                        folder.write("p.yaml", "format: 1\n" + text)});
    };
    EXPECT_EQ(under("severities: {048-track-number: warning}").status, 1);
    EXPECT_EQ(under("severities: {048-track-number: warning, 048-track-velocity: off}").status, 0);
    EXPECT_EQ(under("severities: {048-track-velocity: off}\nwaivers: [{rule: 048-track-number, "
                    "reason: known}]")
                  .status,
              0);
    EXPECT_THAT(
        run_northmark({"check", "--hex", track_without_number, "--profile",
                       folder.write("q.yaml", "format: 1\nseverities: {048-track-numbr: off}")})
            .err,
        HasSubstr("048-track-number"));
}

TEST(OfficialRules, TheReportSaysWhatWasBrokenMetAndNotExercised) {
    const Checked check = checked({"--hex", track_without_number});
    const auto use = [&](const std::string& id) {
        const auto found = std::ranges::find(check.result().requirements, id, &RequirementUse::id);
        return std::pair(found->applied, found->broken);
    };
    EXPECT_THAT(use("048-track-number"), ::testing::Pair(1, 1));
    EXPECT_THAT(use("048-source-and-descriptor"), ::testing::Pair(1, 0));
    EXPECT_THAT(use("048-mode-s-items"), ::testing::Pair(0, 0));
    EXPECT_THAT(run_northmark({"specs", "requirements", "48"}).out,
                HasSubstr("A track has a track number."));
}

TEST(CorrectedDefinitions, JsonLinesOfTheFirstReleaseEncodeToTheSameOctets) {
    const TemporaryFolder folder;
    const std::vector<std::pair<std::string, std::string>> cases{
        {R"({"packet":1,"cat":17,"edition":"1.3","items":{"045":{"LAT":11.25,"LON":-11.25}}})",
         "200000e00000"},
        {R"({"packet":1,"cat":48,"edition":"1.31","items":{"090":{"V":0,"G":0,"FL":4095}}})",
         "3ffc"},
        {R"({"packet":1,"cat":32,"edition":"1.1","items":{"050":{"SUI":1,"STN":2}}})", "010004"},
    };
    for (const auto& [line, octets] : cases) {
        const Outcome outcome = run_northmark(
            {"encode", folder.write("old.jsonl", line + '\n'), "-o", folder.path("out.hex")});
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_THAT(read_text(folder.path("out.hex")), HasSubstr(octets));
    }
}

}  // namespace

}  // namespace northmark::testing
