#include <filesystem>

#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

class Convert : public ::testing::Test {
protected:
    // Starts of an update cycle in CAT010, at that second of the day; the second is from 0/8.
    static constexpr std::string_view at_1 = "0a000ad0000702000080";
    static constexpr std::string_view at_2 = "0a000ad0000802000100";
    static constexpr std::string_view at_3 = "0a000ad0000702000180";

    static Buffer blocks(std::initializer_list<std::string_view> parts) {
        std::string hex;
        for (const std::string_view part : parts) {
            hex += part;
        }
        return octets(hex);
    }

    TemporaryFolder folder;
    std::string input = folder.write("in.ast", blocks({at_1, at_3}));
    std::string output = folder.path("out.ast");
};

TEST_F(Convert, KeepsTheBlocksThroughEveryContainer) {
    const std::string pcap = folder.path("a.pcap");
    const Outcome first = run_northmark({"convert", input, "-o", pcap});
    EXPECT_EQ(first.status, 0);
    EXPECT_EQ(first.out, "");
    EXPECT_EQ(first.err, "wrote 2 packets to " + pcap + "\n");

    const Outcome piped = run_northmark({"convert", pcap, "--format", "final", "-o", "-"});
    EXPECT_EQ(piped.err, "");
    EXPECT_EQ(to_hex(std::as_bytes(std::span(piped.out))).substr(0, 16),
              "0016000100000064");  // 1 s
    EXPECT_EQ(run_northmark({"convert", "-", "-o", output}, piped.out).status, 0);
    EXPECT_EQ(read_bytes(output), read_bytes(input));
}

TEST_F(Convert, MergesByTimeUnlessToldNotTo) {
    const std::string hex(at_2);
    EXPECT_EQ(run_northmark({"convert", input, "--hex", hex, "-o", output}).status, 0);
    EXPECT_EQ(read_bytes(output), blocks({at_1, at_2, at_3}));
    EXPECT_EQ(run_northmark({"convert", input, "--hex", hex, "--no-merge", "-o", output}).status,
              0);
    EXPECT_EQ(read_bytes(output), blocks({at_1, at_3, at_2}));
}

TEST_F(Convert, KeepsWhatIsSelectedAndWritesNothingIfThatIsNothing) {
    const Outcome none = run_northmark({"convert", input, "--cat", "48", "-o", output});
    EXPECT_EQ(none.status, 2);
    EXPECT_EQ(none.err, "northmark: no packet was read and selected, so nothing was written\n");
    EXPECT_FALSE(std::filesystem::exists(output));

    const std::string mixed = folder.write("mixed.ast", blocks({at_1, at_2, at_3}));
    EXPECT_EQ(run_northmark({"convert", mixed, "--source", "0/8", "-o", output}).status, 0);
    EXPECT_EQ(read_bytes(output), blocks({at_2}));
}

TEST_F(Convert, NeverOverwritesAnInput) {
    std::filesystem::create_symlink(input, output);
    for (const std::string& source : {input, folder.path()}) {
        const Outcome outcome = run_northmark({"convert", source, "--cat", "10", "-o", output});
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.err, HasSubstr("would overwrite an input"));
    }
}

TEST_F(Convert, LeavesTheOldFileWhenItFails) {
    folder.write("out.ast", "old");
    const std::string notes = folder.write("notes.txt", "Nothing here.\n");
    const Outcome outcome = run_northmark({"convert", input, notes, "--no-merge", "-o", output});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("notes.txt holds no ASTERIX"));
    EXPECT_EQ(read_text(output), "old");
    EXPECT_THAT(run_northmark({"convert", input, "-o", "/dev/full"}).err,
                HasSubstr("No space left"));
}

TEST_F(Convert, SavesWhatItCanOfADamagedFileAndFails) {
    const std::string damaged = folder.write("damaged", blocks({at_1, "ffffff", at_3}));
    const Outcome outcome = run_northmark({"convert", damaged, "-o", output});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err,
                HasSubstr("damaged, offset 10: error capture.garbage: skipped 3 octets"));
    EXPECT_EQ(read_bytes(output), read_bytes(input));

    const Outcome cut =
        run_northmark({"convert", folder.write("cut", blocks({at_1, "0a00"})), "-o", output});
    EXPECT_EQ(cut.status, 1);
    EXPECT_THAT(cut.err, HasSubstr("block.length"));
}

TEST_F(Convert, NamesTheFlagThatCutsAWrapper) {
    const std::string hex = "1c00" + std::string(at_1);
    EXPECT_THAT(run_northmark({"convert", "--hex", hex, "-o", output}).err,
                HasSubstr("use --skip-head 2\n"));
    EXPECT_EQ(run_northmark({"convert", "--hex", hex, "--skip-head", "2", "-o", output}).status, 0);
    EXPECT_EQ(read_bytes(output), blocks({at_1}));
}

TEST_F(Convert, RefusesFaultyInputOptions) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{}, "no input"},
        {{input, "--container", "zip"}, "there is no container 'zip'"},
        {{input, "--port", "80,65536"}, "--port takes numbers up to 65535, not '80,65536'"},
        {{input, "--skip-tail", "70000"}, "--skip-tail takes at most 65535"},
        {{input, "--filter", "port"}, "the filter 'port' cannot be used"},
        {{input, "--duration", "1s"},
         "--duration applies only to a udp://, tcp:// or pcap:// input"},
        {{input, "udp://127.0.0.1:0"}, "cannot be read together with a live input"},
        {{"--hex", "0a0"}, "--hex cannot be read: at column 1, there is an odd number"},
        {{"-", "-"}, "stdin can be read only once"},
        {{folder.path("absent")}, "absent: No such file"},
    };
    for (auto [words, message] : cases) {
        words.insert(words.begin(), {"convert", "-o", output});
        const Outcome outcome = run_northmark(words);
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_THAT(outcome.err, HasSubstr(message));
    }
}

}  // namespace
}  // namespace northmark::testing
