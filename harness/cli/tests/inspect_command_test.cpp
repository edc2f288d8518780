#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/cli/tests/live_support.hpp"

namespace northmark::testing {
namespace {

class InspectCommand : public ::testing::Test {
protected:
    TemporaryFolder folder_;
    /// Two statuses of 0/7; a report and a truncated block of 0/8; a block of no known category.
    std::string path_ = write_datagrams(
        folder_.path("mixed.pcap"),
        {status_block, "0a000bf0000801600000800a0007f0000801", status_block + "03000400"},
        std::chrono::seconds{1});
};

TEST_F(InspectCommand, CountsBySourceAndItem) {
    const Outcome outcome = run_northmark({"inspect", path_, "--format", "json"});
    EXPECT_EQ(outcome.status, 0);
    const auto json = nlohmann::json::parse(outcome.out);
    EXPECT_EQ(json["format"], 1);
    EXPECT_EQ(json["records"], 3);
    EXPECT_EQ(json["seconds"], 2.0);
    EXPECT_EQ(json["records_per_second"], 1.5);
    EXPECT_EQ(json["flows"][0]["categories"], nlohmann::json({3, 10}));
    EXPECT_EQ(json["categories"]["3"]["blocks"], 1);
    EXPECT_EQ(json["categories"]["10"]["items"]["I010/550"], 2);
    EXPECT_EQ(json["sources"][2]["source"], "0/8");
    EXPECT_EQ(json["sources"][2]["broken_blocks"], 1);
}

TEST_F(InspectCommand, PrintsTablesOfWhatIsSelected) {
    const Outcome outcome = run_northmark({"inspect", path_, "--cat", "10", "--source", "0/7"});
    EXPECT_EQ(outcome.err, "");
    EXPECT_THAT(outcome.out, ::testing::HasSubstr("2 records in 2 blocks, 2 packets"));
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("CAT010 +0/7 +1.1 +2 +0 +2 +1.0 "));
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("I010/550 +2 +100.*System status"));
    EXPECT_EQ(run_northmark({"inspect", path_, "--cat", "48"}).status, 2);
    EXPECT_EQ(run_northmark({"inspect", path_, "--format", "xml"}).status, 2);
}

}  // namespace
}  // namespace northmark::testing
