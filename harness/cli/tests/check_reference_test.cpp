#include <fstream>
#include <map>
#include <ostream>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/cli/tests/check_support.hpp"

namespace northmark::testing {
namespace {

TEST(CheckAgainstReference, FindsEveryPlantedFaultAtItsOffset) {
    SKIP_WITHOUT_SHARED_DATA();
    std::ifstream lines(shared_path("vectors/faults.jsonl"));
    std::size_t count = 0;
    for (std::string line; std::getline(lines, line); ++count) {
        const auto fault = nlohmann::json::parse(line);
        const Checked result = checked({"--hex", fault.at("hex").get<std::string>()});
        const auto is_planted = [&](const ListedFinding& finding) {
            return finding.rule == fault.at("rule").get<std::string>() &&
                   (!fault.contains("offset") ||
                    finding.offset == fault.at("offset").get<std::uint64_t>());
        };
        EXPECT_TRUE(std::ranges::any_of(result.result().findings, is_planted)) << line;
    }
    EXPECT_GT(count, 100U);
}

TEST(CheckAgainstReference, GivesTheResultsThatOtherDecodersMissed) {
    const auto rules_of = [](const std::string& hex) {
        std::string rules;
        const Checked result = checked({"--hex", hex});
        for (const ListedFinding& finding : result.result().findings) {
            const bool is_structural = !finding.rule.starts_with("presence.");
            rules += is_structural ? finding.rule + ' ' : "";
        }
        return rules;
    };
    EXPECT_EQ(rules_of("f00004800101"), "item.truncated block.length ");
    EXPECT_EQ(rules_of("30000c810141000102c50314"), "fspec.padding ");
    EXPECT_THAT(
        run_northmark({"decode", "--hex", "30000c810141000102c50314", "--format", "jsonl"}).out,
        ::testing::HasSubstr(R"("030":[98,1,10])"));
}

/// RE holds MES/SUM, whose bit is the last of the indicator octet, where an FSPEC has FX.
const std::string report_with_mode_5_summary = "15001081010101010104d27d04018081";

TEST(CheckAgainstReference, ReadsTheLastIndicatorBitOfAnExpansionAsASubfield) {
    const Checked result = checked({"--hex", report_with_mode_5_summary, "--edition", "21=2.4"});
    EXPECT_EQ(totals_by_category(result.result()).at(Category{21}).records, 1U);
    EXPECT_EQ(result.counts("").total(), result.counts("presence.missing").total());
    EXPECT_THAT(
        run_northmark({"decode", "--hex", report_with_mode_5_summary, "--format", "jsonl"}).out,
        ::testing::HasSubstr(
            R"("RE":{"MES":{"SUM":{"M5":1,"ID":0,"DA":0,"M1":0,"M2":0,"M3":0,"MC":0,"PO":1}}})"));
}

/// Each built-in expansion only adds to the one before, so it takes a user's own to break with it.
TEST(CheckAgainstReference, DetectsAnOlderExpansionWhereTheNewestDoesNotFit) {
    const TemporaryFolder folder;
    const std::string newest = folder.write(
        "re.def", "category 021\nexpansion 9.0 from 1.5\nreplace RE/MES/SUM raw16 \"Summary\"\n");
    const std::vector<std::string> input{"--hex", report_with_mode_5_summary, "--specs", newest};
    const Checked detected = checked(input);
    EXPECT_EQ(detected.counts("item.").total(), 0U);
    EXPECT_THAT(detected.json, ::testing::HasSubstr("21=2.7+1.5"));

    std::vector<std::string> pinned = input;
    pinned.insert(pinned.end(), {"--edition", "21=2.7+9.0"});
    EXPECT_EQ(checked(pinned).counts("item.").total(), 1U);
}

struct RealRecording {
    std::string file;
    std::vector<std::string> flags;
    int status = 0;
    std::string records;  ///< By category.
    /// Every record-level error, and some of the warnings.
    std::map<std::string, std::uint64_t> findings;
    std::optional<Version> adsb_edition;
};

std::ostream& operator<<(std::ostream& out, const RealRecording& recording) {
    return out << recording.file;
}

class CheckOfRealRecording : public ::testing::TestWithParam<RealRecording> {};

TEST_P(CheckOfRealRecording, AgreesWithAnIndependentDecoder) {
    SKIP_WITHOUT_SHARED_DATA();
    const RealRecording& expected = GetParam();
    std::vector<std::string> arguments = expected.flags;
    arguments.push_back(shared_path("recordings/" + expected.file));
    const Checked result = checked(arguments);
    EXPECT_EQ(result.status, expected.status);

    std::string records;
    for (const auto& [category, total] : totals_by_category(result.result())) {
        if (total.records != 0) {
            records += fmt::format("{}{:03}:{}", records.empty() ? "" : " ", number_of(category),
                                   total.records);
        }
        if (category == Category{21}) {
            EXPECT_EQ(total.edition, expected.adsb_edition);
        }
    }
    EXPECT_EQ(records, expected.records);
    for (const auto& [rule, count] : expected.findings) {
        EXPECT_EQ(result.counts(rule).total(), count) << rule;
    }
    for (const FindingGroup& group : result.result().groups) {
        EXPECT_TRUE(group.severity == Severity::warning || expected.findings.contains(group.rule))
            << group.rule << ' ' << group.path;
    }
}

const std::vector<RealRecording> real_recordings{
    {"cat010-smr.ast", {}, 1, "010:52659", {{"field.range", 1}}},
    {"cat010-mlat.ast", {}, 0, "010:84453"},
    {"cat010-cut-short.ast", {}, 1, "010:110", {{"block.length", 1}}},
    {"cat010-midnight.gps", {}, 0, "010:5", {{"stream.time-order", 0}}},
    {"cat001-plots.gps", {}, 0, "001:30651 002:716"},
    {"mixed-radars.gps",
     {},
     0,
     "001:1534 002:66 008:10 019:2 020:10 034:5 048:770",
     {{"field.charset", 3}}},
    {"cat048-mode-s.ast", {}, 0, "048:44085", {{"field.", 0}}},
    // Each of 948 records has two spare fields set.
    {"cat021-old-edition.ast",
     {},
     0,
     "021:49330",
     {{"field.charset", 5891}, {"field.spare", 2 * 948}},
     Version{0, 23}},
    {"cat021-edition-2.1.ast", {}, 0, "021:7565 023:58", {}, Version{2, 1}},
    // 7,260 valid records, and 121 that are walked past an undefined extent.
    {"cat019-020-mlat.ast", {}, 1, "019:7381 020:69933", {{"item.extent", 121}}},
    {"cat034-048-vendor-trailer.pcap", {"--skip-tail", "8"}, 0, "034:11882 048:3803"},
    {"mixed-with-unknown.pcap",
     {},
     0,
     "004:1 034:11 048:18 062:150 063:6 065:3",
     {{"category.unknown", 151}}},
    {"cat034-048.pcapng", {}, 0, "034:30 048:62", {{"field.charset", 62}}},
    {"cat062-tracker.dat", {}, 0, "062:346 063:24 065:203"},
    {"cat034-048-hex-log.txt", {"--skip-head", "2"}, 1, "034:493 048:610", {{"field.range", 10}}},
    {"cat001-002-oradis.pcap", {}, 0, "001:7 002:1"},
};

INSTANTIATE_TEST_SUITE_P(All, CheckOfRealRecording, ::testing::ValuesIn(real_recordings),
                         [](const auto& test) {
                             std::string name = test.param.file;
                             std::ranges::replace(name, '-', '_');
                             std::ranges::replace(name, '.', '_');
                             return name;
                         });

}  // namespace
}  // namespace northmark::testing
