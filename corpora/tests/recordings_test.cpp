#include <sstream>

#include <gmock/gmock.h>

#include "corpora/targets/invariants.hpp"
#include "harness/check/check.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/values/json_value.hpp"
#include "reports/model/verdict.hpp"

namespace northmark::fuzzing {
namespace {

Report report_on_stored(const std::string& name, const CheckOptions& options) {
    const RecordingOrigin origin{{testing::source_path("corpora/recordings/" + name)}, {}};
    return check_recording(*open_recordings(origin.paths), origin, built_in_definitions(), options);
}

TEST(StoredRecordings, TheValidOnesPassAStrictCheck) {
    EXPECT_EQ(conclude(report_on_stored("moving.pcap", {.strict = true})).verdict, Verdict::pass);
    EXPECT_EQ(
        conclude(report_on_stored("coverage.pcap", {.strict = true, .min_coverage = 100})).verdict,
        Verdict::pass);
}

TEST(StoredRecordings, TheMalformedOneHasExactlyItsLabelledFaults) {
    std::vector<std::string> labelled;
    std::istringstream lines(
        testing::read_text(testing::source_path("corpora/recordings/malformed.jsonl")));
    for (std::string line; std::getline(lines, line);) {
        const JsonValue label = parse_json(line);
        if (label.find("on_request") == nullptr) {
            labelled.push_back(label.find("packet")->text + ' ' + label.find("rule")->text);
        }
    }
    const Report report = report_on_stored("malformed.pcap", {.max_findings = 1000});
    std::vector<std::string> found;
    for (const ListedFinding& finding : report.check->findings) {
        found.push_back(std::to_string(finding.packet.value_or(0)) + ' ' + finding.rule);
    }
    EXPECT_EQ(found, labelled);
    EXPECT_EQ(conclude(report).verdict, Verdict::fail);
}

}  // namespace
}  // namespace northmark::fuzzing
