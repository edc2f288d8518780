#include "reports/formats/junit.hpp"

#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"
#include "reports/tests/sample_reports.hpp"

namespace northmark::testing {
namespace {

// Debian's package is for Debian's Python, which need not be the first on PATH.
constexpr const char* system_python = "/usr/bin/python3";

constexpr const char* list_junit_cases = R"(
import sys
from junitparser import JUnitXml
for path in sys.argv[1:]:
    xml = JUnitXml.fromfile(path)
    stated = (xml.tests, xml.failures, xml.errors)
    xml.update_statistics()
    assert stated == (xml.tests, xml.failures, xml.errors), stated
    for suite in xml:
        for case in suite:
            print(case.name, *(type(result).__name__ for result in case.result), sep=": ")
)";

TEST(JunitReport, IsReadByJunitparser) {
    if (!std::filesystem::exists(system_python) ||
        run_program({system_python, "-c", "import junitparser"}).status != 0) {
        GTEST_SKIP() << "python3-junitparser is not installed";
    }
    const TemporaryFolder folder;
    const Outcome parsed = run_program(
        {system_python, "-c", list_junit_cases, folder.write("plain.xml", to_junit(full_report())),
         folder.write("hostile.xml", to_junit(full_report(hostile_text)))});
    ASSERT_EQ(parsed.status, 0) << parsed.err;
    EXPECT_THAT(parsed.out, ::testing::StartsWith("cannot read b.pcap: Error\n"
                                                  "records were checked\n"
                                                  "field.range: Failure\n"
                                                  "The relay keeps reports intact: Failure\n"
                                                  "out conforms: Failure\n"
                                                  "latency: Failure\n"
                                                  "multicast: Skipped\n"
                                                  "fast: Error\n"));
    EXPECT_THAT(parsed.out, ::testing::HasSubstr("<script>alert(1)</script>"));
}

TEST(JunitReport, GivesEachExpectationANameOfItsOwn) {
    ScenarioResult scenario = scenario_with(TestOutcome::pass);
    scenario.expectations.push_back(scenario.expectations.front());
    EXPECT_THAT(to_junit({.run = RunResult{.scenarios = {scenario}}}),
                ::testing::HasSubstr("name=\"count (2)\""));
}

}  // namespace
}  // namespace northmark::testing
