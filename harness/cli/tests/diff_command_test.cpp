#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

class DiffCommand : public ::testing::Test {
protected:
    /// A raw file with a CAT010 report from 0/7 for each of `x_positions`, four hex digits each.
    std::string recording(const std::string& name, const std::vector<std::string>& x_positions) {
        std::string hex;
        for (const std::string& x : x_positions) {
            hex += "0a000f f2 0007 01 60 001000" + x + "0000";
        }
        return folder_.write(name, octets(hex));
    }

    TemporaryFolder folder_;
    std::string sent_ = recording("sent.ast", {"0010", "0020", "0030", "0040"});
};

TEST_F(DiffCommand, EqualRecordingsPass) {
    const Outcome same = run_northmark({"diff", sent_, "-"}, read_text(sent_));
    EXPECT_EQ(same.status, 0);
    EXPECT_EQ(same.out, "SAME: 4 records same, 0 changed, 0 missing from B, 0 extra in B\n");
    EXPECT_EQ(same.err, "");
}

TEST_F(DiffCommand, ListsWhatDiffers) {
    const Outcome different =
        run_northmark({"diff", sent_, recording("received.ast", {"0020", "0031", "0040"})});
    EXPECT_EQ(different.status, 1);
    EXPECT_EQ(different.out,
              "missing  CAT010 0/7, time 32 s (A: packet 1, offset 3)\n"
              "changed  CAT010 0/7, time 32 s (A: packet 3, offset 33; B: packet 2, offset 18)\n"
              "           I010/042/X  48 m -> 49 m\n\n"
              "Changed records by path:\n"
              "        1  I010/042/X\n\n"
              "DIFFERENT: 2 records same, 1 changed, 1 missing from B, 0 extra in B\n");
}

TEST_F(DiffCommand, OptionsSayWhatMayDiffer) {
    const std::string moved = recording("moved.ast", {"0010", "0021", "0030", "0040"});
    const std::string swapped = recording("swapped.ast", {"0020", "0010", "0030", "0040"});
    const std::vector<std::pair<std::vector<std::string>, int>> cases{
        {{moved, "--tolerance", "I010/042=1"}, 0},
        {{moved, "--tolerance", "I010/042=0.5"}, 1},
        {{moved, "--ignore", "I010/140,I010/042/X"}, 0},
        {{moved, "--where", "I010/042/X > 40"}, 0},
        {{swapped}, 1},
        {{swapped, "--key", "I010/042"}, 0},
    };
    for (auto [arguments, status] : cases) {
        arguments.insert(arguments.begin(), {"diff", sent_});
        EXPECT_EQ(run_northmark(arguments).status, status) << arguments.back();
    }
}

TEST_F(DiffCommand, LostDataIsNoPass) {
    const std::string cut =
        folder_.write("cut.ast", read_text(sent_) + std::string("\x0a\0\x0f", 3));
    const Outcome outcome = run_northmark({"diff", sent_, cut});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, ::testing::Not(HasSubstr("SAME")));
}

TEST_F(DiffCommand, CannotCompareNothingOrByFaultyOptions) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{sent_, "--cat", "48"}, "nothing was compared"},
        {{}, "diff takes two recordings"},
        {{folder_.path("absent.ast")}, "absent.ast"},
        {{sent_, "--ignore", "I010/999"}, "has no field"},
        {{sent_, "--tolerance", "I010/042"}, "--tolerance takes PATH=NUMBER"},
        {{sent_, "--tolerance", "I010/042=-1"}, "--tolerance takes PATH=NUMBER"},
        {{sent_, "--window", "0"}, "--window takes"},
    };
    for (auto [arguments, message] : cases) {
        arguments.insert(arguments.begin(), {"diff", sent_});
        const Outcome refused = run_northmark(arguments);
        EXPECT_EQ(refused.status, 2);
        EXPECT_EQ(refused.out, "");
        EXPECT_THAT(refused.err, HasSubstr(message));
    }
}

}  // namespace
}  // namespace northmark::testing
