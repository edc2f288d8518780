#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

/// What bash offers for the last word of `line`, a word a line.
std::string completions_of(const std::string& line) {
    const std::string ask = "COMP_WORDS=(" + line + R"()
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _northmark
        for word in "${COMPREPLY[@]}"; do echo "$word"; done)";
    const Outcome bash = run_program({"bash"}, run_northmark({"--bash-completion"}).out + ask);
    EXPECT_EQ(bash.err, "");
    return bash.out;
}

TEST(CommandHelp, WithoutACommandTheOverviewIsAnError) {
    const Outcome asked = run_northmark({"--help"});
    EXPECT_EQ(asked.status, 0);
    EXPECT_THAT(asked.out, HasSubstr("\n  check     "));

    const Outcome bare = run_northmark({});
    EXPECT_EQ(bare.status, 2);
    EXPECT_EQ(bare.out, "");
    EXPECT_EQ(bare.err, asked.out);
}

TEST(CommandHelp, ACommandsHelpIsTheSameEitherWay) {
    const Outcome help = run_northmark({"help", "replay"});
    EXPECT_EQ(help.status, 0);
    EXPECT_THAT(help.out, HasSubstr("Examples:\n  northmark replay"));
    EXPECT_EQ(help.out, run_northmark({"replay", "-h"}).out);
}

TEST(CommandHelp, AMisspeltCommandGetsASuggestion) {
    const Outcome refused = run_northmark({"chekc"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, StartsWith("northmark: there is no command 'chekc'"));
    EXPECT_THAT(refused.err, HasSubstr("check"));
}

TEST(CommandHelp, AFullDiskIsAnError) {
    const Outcome full =
        run_program({"sh", "-c", "\"$0\" --man-page >/dev/full", northmark_program()});
    EXPECT_EQ(full.status, 2);
    EXPECT_THAT(full.err, HasSubstr("cannot write to stdout"));
}

TEST(CommandHelp, BashCompletesCommandsAndTheirOwnOptions) {
    EXPECT_EQ(completions_of("northmark repl"), "replay\n");
    EXPECT_EQ(completions_of("northmark help ins"), "inspect\n");
    EXPECT_EQ(completions_of("northmark check a.pcap --stri"), "--strict\n");
    EXPECT_EQ(completions_of("northmark convert -o"), "-o\n");
    EXPECT_EQ(completions_of("northmark convert --stri"), "");
    EXPECT_EQ(completions_of("northmark check traf"), "");
}

TEST(CommandHelp, GroffSetsTheManualPageWithoutAWarning) {
    if (!is_installed("groff")) {
        GTEST_SKIP() << "groff is not installed";
    }
    const Outcome page = run_program({"groff", "-k", "-man", "-ww", "-Tutf8", "-P-cbou"},
                                     run_northmark({"--man-page"}).out);
    EXPECT_EQ(page.err, "");
    EXPECT_THAT(page.out, HasSubstr("northmark check [OPTIONS] INPUT..."));
    EXPECT_THAT(page.out, HasSubstr("-o, --output FILE"));
    EXPECT_THAT(page.out, HasSubstr("'I010/161/TRK == 12'"));
}

}  // namespace
}  // namespace northmark::testing
