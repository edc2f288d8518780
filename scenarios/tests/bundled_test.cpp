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

testing::Outcome run_broken(const std::string& breakage, const std::string& scenario,
                            const std::string& variable) {
    const std::vector<std::string> command{"env",
                                           "BREAKAGE=" + breakage,
                                           testing::northmark_program(),
                                           "run",
                                           scenario,
                                           "--var",
                                           variable,
                                           "--report",
                                           "json=-"};
    testing::Outcome outcome = testing::run_program(command);
    // On a loaded machine the harness may rightly refuse to give a verdict.
    for (int tries = 1; tries < 3 && outcome.out.find("the harness ran") != std::string::npos;
         ++tries) {
        outcome = testing::run_program(command);
    }
    return outcome;
}

void expect_caught(const Breakage& breakage) {
    const auto outcome = run_broken(
        breakage.name,
        testing::source_path(std::string("scenarios/gateway/") + breakage.scenario + ".yaml"),
        std::string("gateway=") + BROKEN_GATEWAY);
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

/// The metrics that fail, if the run ends with that status.
std::set<std::string> broken_metrics(const std::string& breakage, const std::string& scenario,
                                     int status) {
    const auto outcome = run_broken(breakage, scenario, std::string("tracker=") + BROKEN_TRACKER);
    EXPECT_EQ(outcome.status, status) << breakage << '\n'
                                      << outcome.err << outcome.out.substr(0, 2000);
    std::set<std::string> metrics;
    const Report report = report_from_json(outcome.out);
    for (const PerformanceCheck& check :
         report.run->scenarios.at(0).expectations.at(0).evaluation.value().requirements) {
        if (check.is_broken) {
            metrics.insert(check.metric);
        }
    }
    return metrics;
}

void expect_tracker_caught(const std::map<std::string, std::string>& metrics_by_breakage) {
    std::map<std::string, std::future<std::set<std::string>>> runs;
    for (const auto& [breakage, metric] : metrics_by_breakage) {
        runs[breakage] = std::async(std::launch::async, broken_metrics, breakage,
                                    testing::source_path("scenarios/tracker/tracker.yaml"), 1);
    }
    for (const auto& [breakage, metric] : metrics_by_breakage) {
        EXPECT_THAT(runs[breakage].get(), ::testing::Contains(metric)) << breakage;
    }
}

TEST(BrokenTracker, IsCaughtByItsPositions) {
    expect_tracker_caught({{"offset", "bias"},
                           {"far", "position_error.p95"},
                           {"lag", "time_error"},
                           {"noise", "position_error.p95"}});
    expect_tracker_caught({{"outliers", "false_reports"},
                           {"speed", "speed_error.p90"},
                           {"heading", "heading_error.p90"},
                           {"ghost", "false_tracks"}});
}

TEST(BrokenTracker, IsCaughtByItsTracks) {
    expect_tracker_caught({{"swap", "track_swaps"},
                           {"renumber", "track_changes"},
                           {"identity", "wrong_identification"},
                           {"address", "wrong_identification"}});
    expect_tracker_caught({{"twin", "false_tracks"},
                           {"dropped", "update_probability"},
                           {"gaps", "long_gaps"},
                           {"slow-start", "track_start"}});
}

TEST(BrokenTracker, IsCaughtUnderRestampingLinkFaultsAndAgainstAFile) {
    const testing::TemporaryFolder folder;
    ASSERT_EQ(
        testing::run_northmark({"generate", "--targets", "40", "--duration", "20s", "-o",
                                folder.path("plots.pcap"), "--truth", folder.path("truth.csv")})
            .status,
        0);
    const auto scenario = [&](const std::string& stream, const std::string& reference) {
        return folder.write("a.yaml", R"(
channels: {in: {send: udp}, out: {listen: udp}}
system: {command: ["${tracker}", "${in.port}", "${out.port}"], ready: {log: listening}}
max_lateness: 3s
streams: {to: in, )" + stream + R"(}
expect:
  channel: out
  performance:
    profile:
      origins: {0/2: [55, 3]}
      performance: {bias: {max: 3m}, update_probability: {min: 60%}}
    )" + reference);
    };
    const std::string generated = "generate: {targets: 40, duration: 20s}, speed: 20, ";
    const std::string in_real_time = "generate: {targets: 100, duration: 4s}, restamp: true";
    for (const auto& [stream, reference] : std::vector<std::pair<std::string, std::string>>{
             {generated + "faults: [{loss: 5%}]", ""},
             {in_real_time, ""},
             {"recording: plots.pcap, speed: 20", "reference: truth.csv"}}) {
        EXPECT_THAT(broken_metrics("", scenario(stream, reference), 0), ::testing::IsEmpty());
        EXPECT_THAT(broken_metrics("offset", scenario(stream, reference), 1),
                    ::testing::ElementsAre("bias"));
    }
    EXPECT_THAT(broken_metrics("", scenario(generated + "faults: [{loss: 60%}]", ""), 1),
                ::testing::Contains("update_probability"));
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
