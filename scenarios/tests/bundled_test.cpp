#include <future>
#include <set>

#include <gmock/gmock.h>

#include "harness/scenario/file/keys.hpp"
#include "harness/support/testing/program.hpp"
#include "harness/values/json_value.hpp"
#include "reports/formats/json.hpp"

namespace northmark {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

struct Breakage {
    const char* name;
    const char* scenario;
    const char* caught_by;
};

void expect_caught(const Breakage& breakage) {
    const std::vector<std::string> command{
        "env",
        std::string("BREAKAGE=") + breakage.name,
        testing::northmark_program(),
        "run",
        testing::source_path(std::string("scenarios/gateway/") + breakage.scenario + ".yaml"),
        "--var",
        std::string("gateway=") + BROKEN_GATEWAY,
        "--report",
        "json=-"};
    testing::Outcome outcome = testing::run_program(command);
    // On a loaded machine the harness may rightly refuse to give a verdict.
    for (int tries = 1; tries < 3 && outcome.out.find("the harness ran") != std::string::npos;
         ++tries) {
        outcome = testing::run_program(command);
    }
    ASSERT_EQ(outcome.status, 1) << breakage.name << '\n' << outcome.out << outcome.err;
    const Report report = report_from_json(outcome.out);
    std::vector<std::string> failed;
    for (const ExpectationResult& expectation : report.run->scenarios.at(0).expectations) {
        if (expectation.outcome == TestOutcome::fail) {
            failed.push_back(expectation.description);
        }
    }
    EXPECT_THAT(failed, ::testing::Contains(breakage.caught_by)) << breakage.name;
}

/// The runs mostly wait, so they go side by side.
void expect_all_caught(const std::vector<Breakage>& breakages) {
    std::vector<std::future<void>> runs;
    runs.reserve(breakages.size());
    for (const Breakage& breakage : breakages) {
        runs.push_back(std::async(std::launch::async, expect_caught, breakage));
    }
    for (auto& run : runs) {
        run.get();
    }
}

TEST(BrokenGateway, IsCaughtInNormalTraffic) {
    expect_all_caught({{"drops", "latency", "loses no report"},
                       {"is_slow", "latency", "is quick"},
                       {"wrong_sac", "latency", "conforms"},
                       {"wrong_scale", "latency", "keeps the values"},
                       {"reorders", "latency", "keeps each track in order"},
                       {"echoes", "latency", "sends only CAT011"}});
}

TEST(BrokenGateway, IsCaughtLeaking) {
    expect_caught({"leaks", "latency", "stays small"});
}

TEST(BrokenGateway, IsCaughtByOutageAndMalformedInput) {
    expect_all_caught({{"gives_up", "outage", "recovers"},
                       {"duplicates", "outage", "passes each report once"},
                       {"mirrors", "outage", "holds the position"},
                       {"crashes", "malformed", "stays alive"},
                       {"hangs", "malformed", "still works"},
                       {"trusts_input", "malformed", "drops the faulty report"},
                       {"stops_badly", "malformed", "stops cleanly"}});
}

TEST(BundledScenarios, FindTheFaultsOfTshark) {
    if (!testing::is_installed("tshark") ||
        testing::run_program({"tshark", "--version"}).out.find(") 4.0.") == std::string::npos) {
        GTEST_SKIP() << "tshark 4.0 is not installed";
    }
    const auto outcome =
        testing::run_northmark({"run", testing::source_path("scenarios/decoders/tshark.yaml")});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, AllOf(HasSubstr("I001/161"), HasSubstr("I010/202/VX"),
                                   HasSubstr("I010/210/AX"), HasSubstr("I011/170/PSR")));
}

TEST(BundledScenarios, PassOverTsharkInTheirFolder) {
    const auto outcome =
        testing::run_northmark({"run", testing::source_path("scenarios/decoders")});
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    EXPECT_THAT(outcome.err, HasSubstr("skipped: tshark"));
}

TEST(ScenarioSchema, HasTheKeysOfTheParser) {
    const JsonValue schema =
        parse_json(testing::read_text(testing::source_path("scenarios/scenario.schema.json")));
    std::map<std::string_view, std::set<std::string_view>> in_schema;
    for (const JsonValue& definition : schema.find("definitions")->members) {
        if (const JsonValue* properties = definition.find("properties")) {
            EXPECT_NE(definition.find("additionalProperties"), nullptr) << definition.key;
            for (const JsonValue& property : properties->members) {
                in_schema[definition.key].insert(property.key);
            }
        }
    }
    decltype(in_schema) in_parser;
    for (const auto& [name, keys] : scenarios::key_sets()) {
        in_parser[name].insert(keys.begin(), keys.end());
    }
    EXPECT_EQ(in_schema, in_parser);
}

TEST(ScenarioSchema, TakesTheBundledScenariosAndRefusesAMistake) {
    const std::string python = "/usr/bin/python3";
    if (!testing::is_installed("python3") ||
        testing::run_program({"env", python, "-c", "import jsonschema, yaml"}).status != 0) {
        GTEST_SKIP() << "python3-jsonschema and python3-yaml are not installed";
    }
    const auto validate = [&](const std::string& folder) {
        return testing::run_program({python, testing::source_path("scenarios/tests/validate.py"),
                                     testing::source_path("scenarios/scenario.schema.json"),
                                     folder});
    };
    for (const char* folder : {"scenarios", "harness/scenario/tests"}) {
        const auto outcome = validate(testing::source_path(folder));
        EXPECT_EQ(outcome.status, 0) << outcome.err;
    }
    const testing::TemporaryFolder folder;
    folder.write("a.yaml", "{channels: {}, expect: [{channel: out, count: {mim: 1}}]}");
    EXPECT_THAT(validate(folder.path()).err, HasSubstr("'mim'"));
}

}  // namespace
}  // namespace northmark
