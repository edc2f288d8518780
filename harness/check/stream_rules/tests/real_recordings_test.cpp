#include <map>

#include <gmock/gmock.h>

#include "harness/check/stream_rules/stream_checker.hpp"
#include "harness/io/recording.hpp"
#include "harness/records/record_loop.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark {
namespace {

using RuleCounts = std::map<std::string_view, int>;

RuleCounts stream_findings_in(const std::string& name, Wrapper skip = {},
                              const char* pin = "21=2.1") {
    const Catalog& catalog = testing::built_in_catalog();
    Editions editions(catalog, {parse_edition_pin(pin, catalog)});
    const auto recording =
        open_recordings({testing::shared_path("recordings/" + name)}, {.skip = skip});
    RuleCounts counts;
    FactReader reader;
    StreamChecker checker({},
                          [&](const StreamFinding& finding) { ++counts[info(finding.rule).id]; });
    int records = 0;
    while (const Packet* packet = recording->next()) {
        checker.start_packet(*packet);
        for_each_record(*packet, editions, [&](const Record& record) {
            RecordFacts facts = reader.read(record);
            const RuleOutcomes outcomes = outcomes_of(record);
            facts.stream_applied = outcomes.stream_applied;
            facts.stream_holding = outcomes.stream_holding;
            checker.take(facts);
            ++records;
        });
    }
    checker.finish();
    EXPECT_GT(records, 0) << name;
    return counts;
}

TEST(RealRecordings, ValidOnesHaveNoStreamFinding) {
    SKIP_WITHOUT_SHARED_DATA();
    for (const char* name : {"cat010-midnight.gps", "cat010-mlat.ast", "cat001-plots.gps",
                             "cat021-edition-2.1.ast", "cat062-tracker.dat", "mixed-radars.gps"}) {
        EXPECT_EQ(stream_findings_in(name), RuleCounts()) << name;
    }
}

// Each count was compared with the decoded records.
TEST(RealRecordings, WhatIsInTheDataIsFound) {
    SKIP_WITHOUT_SHARED_DATA();
    EXPECT_EQ(stream_findings_in("cat010-smr.ast"),
              (RuleCounts{{"stream.periodic-status", 14}, {"stream.update-cycle", 14}}));
    EXPECT_EQ(stream_findings_in("cat048-mode-s.ast"),
              (RuleCounts{{"stream.continuity", 532}, {"stream.position-jump", 1}}));
    EXPECT_EQ(stream_findings_in("cat021-old-edition.ast", {}, "21=0.23"),
              (RuleCounts{{"stream.position-jump", 9}}));
    EXPECT_EQ(stream_findings_in("cat034-048-vendor-trailer.pcap", {.tail = 8}),
              (RuleCounts{{"stream.gap", 1}}));
}

}  // namespace
}  // namespace northmark
