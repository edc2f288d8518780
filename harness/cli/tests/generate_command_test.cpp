#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

TEST(GenerateCommand, TheDefaultPassesAStrictCheck) {
    const TemporaryFolder folder;
    const Outcome generated = run_northmark({"generate", "-o", folder.path("t.pcap")});
    EXPECT_EQ(generated.status, 0);
    EXPECT_EQ(generated.out, "");
    EXPECT_EQ(generated.err, "generated 570 packets, as in --edition 10=1.1\n");
    EXPECT_EQ(run_northmark({"check", "--strict", folder.path("t.pcap")}).status, 0);
}

TEST(GenerateCommand, ALabelNamesThePacketThatCheckFinds) {
    const TemporaryFolder folder;
    const std::string pcap = folder.path("bad.pcap");
    const Outcome generated = run_northmark({"generate", "--kind", "malformed", "--rule",
                                             "stream.velocity-scale", "--labels", "-", "-o", pcap});
    const Outcome checked = run_northmark({"check", "--strict", pcap, "--report", "json=-"});
    EXPECT_EQ(checked.status, 1);
    const auto findings = nlohmann::json::parse(checked.out).at("findings");
    ASSERT_EQ(findings.size(), 1U);
    EXPECT_EQ(findings[0].at("packet"), nlohmann::json::parse(generated.out).at("packet"));
    EXPECT_THAT(findings[0].at("message").get<std::string>(), HasSubstr("4 times"));
}

TEST(GenerateCommand, LabelsKeepTheKeysOfFormat1) {
    const auto frozen = nlohmann::json::parse(
        R"({"format":1,"packet":9,"rule":"field.range","cat":10,"path":"I010/041/LAT","what":"just under its limit"})");
    const TemporaryFolder folder;
    const std::string labels =
        run_northmark({"generate", "--kind", "malformed", "--category", "10", "--rule",
                       "field.range", "--labels", "-", "-o", folder.path("t.pcap")})
            .out;
    const auto first = nlohmann::json::parse(labels.substr(0, labels.find('\n')));
    for (const char* key : {"format", "packet", "rule", "cat", "path"}) {
        EXPECT_EQ(first.at(key), frozen.at(key)) << key;
    }
    EXPECT_TRUE(first.at("what").is_string());
}

TEST(GenerateCommand, RefusesWhatItCannotDoAndWritesNothing) {
    const TemporaryFolder folder;
    const std::string output = folder.path("t.pcap");
    const std::vector<std::pair<std::vector<std::string>, const char*>> cases{
        {{"--kind", "random"}, "the kinds are moving, coverage, malformed"},
        {{"--category", "20"}, "no moving traffic in CAT020"},
        {{"--category", "199"}, "no definition of CAT199"},
        {{"--targets", "0"}, "from 1 to 2000"},
        {{"--duration", "0"}, "over 0"},
        {{"--start", "noon"}, "--start takes"},
        {{"--rule", "field.range"}, "goes with --kind malformed"},
        {{"--kind", "malformed", "--rule", "field.rnage"}, "did you mean 'field.range'"},
        {{"--kind", "malformed", "--category", "10", "--rule", "rfs.invalid"}, "cannot be planted"},
        {{"--kind", "malformed", "--container", "raw"}, "needs a pcap"},
        {{"--kind", "malformed", "--labels", output}, "the same file"},
    };
    for (auto [arguments, cause] : cases) {
        arguments.insert(arguments.begin(), {"generate", "-o", output});
        const Outcome outcome = run_northmark(arguments);
        EXPECT_EQ(outcome.status, 2) << cause;
        EXPECT_THAT(outcome.err, HasSubstr(cause));
        EXPECT_FALSE(std::filesystem::exists(output)) << cause;
    }
}

}  // namespace
}  // namespace northmark::testing
