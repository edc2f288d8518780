#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

// Ideas that several commands share must give the same answer in each.
namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

TEST(Consistency, AWrongReLengthEndsTheBlockForEveryCommand) {
    const std::string faulty = "30001081010102000104100000800001";
    const Outcome decoded = run_northmark({"decode", "--hex", faulty, "--format", "jsonl"});
    EXPECT_EQ(decoded.status, 1);
    EXPECT_EQ(std::ranges::count(decoded.out, '\n'), 1);
    EXPECT_THAT(decoded.err, HasSubstr("item.length"));
    for (const std::string command : {"check", "inspect"}) {
        EXPECT_THAT(run_northmark({command, "--hex", faulty}).out, HasSubstr("1 record"))
            << command;
    }
    // As the block's last record, it hides nothing.
    EXPECT_EQ(run_northmark({"decode", "--hex", "30000d81010102000104100000"}).status, 0);
}

TEST(Consistency, EveryToleranceCrossesMidnightAndTakesAWholeItem) {
    const TemporaryFolder folder;
    const std::string output = R"({"cat":10,"items":{"140":0.25,"161":{"TRK":1},"042":{"X":6}}})";
    ASSERT_EQ(run_northmark({"encode", "-", "-o", folder.path("out.ast")}, output).status, 0);
    for (const std::string expectation :
         {"same_as: {from: in, tolerance: {I010/140: '${t}', I010/042: 1}}",
          "carries: {from: in, key: I010/161/TRK, fields: [I010/140, I010/042/X], tolerance: "
          "{I010/140: '${t}', I010/042: 1}}",
          "values: {I010/140: {near: 86399.5, tolerance: '${t}'}}"}) {
        const std::string file = folder.write("s.yaml", R"(
channels: {in: {send: file}, out: {listen: file, container: raw}}
system: {command: [cp, out.ast, "${out.path}"]}
streams: [{to: in, records: [{cat: 10, items: {"140": 86399.5, 161/TRK: 1, 042/X: 5}}]}]
expect: [{channel: out, )" + expectation + "}]");
        EXPECT_EQ(run_northmark({"run", file, "--var", "t=1"}).status, 0) << expectation;
        EXPECT_EQ(run_northmark({"run", file, "--var", "t=0.5"}).status, 1) << expectation;
    }
}

}  // namespace
}  // namespace northmark::testing
