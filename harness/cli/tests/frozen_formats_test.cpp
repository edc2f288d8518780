// Samples of version 1 of three formats. They are never edited: keys may be added, and none may go.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

const std::string frozen_block = "0a000ad0000702000080";

/// A null in the sample stands for a value that differs from run to run, or is mere wording.
void expect_all_of_sample(const std::string& output, const char* sample) {
    const nlohmann::json today = nlohmann::json::parse(output);
    const nlohmann::json frozen = nlohmann::json::parse(sample);
    const nlohmann::json leaves = frozen.flatten();
    for (const auto& leaf : leaves.items()) {
        const nlohmann::json::json_pointer path(leaf.key());
        ASSERT_TRUE(today.contains(path)) << leaf.key();
        if (!frozen.at(path).is_null()) {
            EXPECT_EQ(today.at(path), frozen.at(path)) << leaf.key();
        }
    }
}

TEST(FrozenFormats, AReplaysStatisticsKeepTheirKeys) {
    const TemporaryFolder folder;
    const std::string path = folder.path("sent.json");
    run_northmark({"replay", "--hex", frozen_block, "--to=-", "--report", "json=" + path});
    expect_all_of_sample(read_text(path), R"({
        "format": 1, "end": "complete", "packets": 1, "octets": 10, "seconds": 0.0,
        "packets_per_second": 0.0,
        "lateness_seconds": {"p50": null, "p90": null, "p99": null, "p99.9": null, "max": null},
        "kept_up": null, "send_errors": 0, "send_errors_by_cause": {}, "unrouted_packets": 0,
        "restamped_records": 0, "undecodable_blocks": 0, "warnings": null})");
}

TEST(FrozenFormats, AnInventoryKeepsItsKeys) {
    expect_all_of_sample(run_northmark({"inspect", "--hex", frozen_block, "--format=json"}).out,
                         R"({
        "format": 1, "packets": 1, "octets": 10, "records": 1, "blocks": 1, "stray_octets": 0,
        "first": "1970-01-01T00:00:01Z", "last": "1970-01-01T00:00:01Z", "seconds": 0.0,
        "inputs": [{"name": "--hex", "container": "hex"}], "flows": [], "set_aside": [], "notes": [],
        "sources": [{
            "cat": 10, "source": "0/7", "edition": "1.1", "pinned": false, "also_fit": null,
            "blocks": 1, "broken_blocks": 0, "records": 1, "seconds": 0.0,
            "first": "1970-01-01T00:00:01Z", "last": "1970-01-01T00:00:01Z",
            "items": {"I010/000": 1, "I010/010": 1, "I010/140": 1}}],
        "categories": {"10": {
            "title": null, "editions": ["1.1"], "blocks": 1, "records": 1, "seconds": 0.0,
            "first": "1970-01-01T00:00:01Z", "last": "1970-01-01T00:00:01Z",
            "items": {"I010/000": 1, "I010/010": 1, "I010/140": 1}}}})");
}

TEST(FrozenFormats, ADefinitionInNotation1IsStillRead) {
    const TemporaryFolder folder;
    const std::string definition = folder.write("beacon.def", R"(notation 1
category 230 "Beacon reports"
edition 1.0

shape offset s16 lsb 1/4 [m] >= -8000 <= 8000

000 code8 "Message type" @message_type
  1: position @target_report
  2: heartbeat @periodic_status
010 data-source
020 extended "Status"
  LOW flag "Battery low"
  LINK code2 "Link" {radio | cable | 2..3: site-specific}
  spare 4
  fx
042 group "Position"
  X offset @x
  Y offset @y
140 time-of-day @time

uap 010 000 140 042 020

rules "ICD 4.2"
  require 000 010 140
  table 000 = 1 2
    042:      M X
    020:      O M
)");
    const Outcome decoded = run_northmark({"decode", "--specs", definition, "--format=jsonl",
                                           "--hex", "e6000f f8 0007 01 000100 0005fffe a0"});
    expect_all_of_sample(decoded.out, R"({"cat": 230, "edition": "1.0", "items": {
        "010": {"SAC": 0, "SIC": 7}, "000": 1, "140": 2.0, "042": {"X": 1.25, "Y": -0.5},
        "020": {"LOW": 1, "LINK": 1}}})");
    const Outcome without_position =
        run_northmark({"check", "--specs", definition, "--hex", "e6000a e0 0007 01 000100"});
    EXPECT_THAT(without_position.out, ::testing::HasSubstr("presence.missing"));
}

}  // namespace
}  // namespace northmark::testing
