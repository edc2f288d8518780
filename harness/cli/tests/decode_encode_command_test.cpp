#include <gmock/gmock.h>

#include "harness/support/testing/program.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

constexpr const char* update_cycle_hex = "0a000ad0000702001000";
constexpr const char* update_cycle_line = R"({"packet":1,"block":1,"cat":10,"edition":"1.1",)"
                                          R"("items":{"010":{"SAC":0,"SIC":7},"000":2,"140":32.0}})"
                                          "\n";

TEST(DecodeCommand, WritesEachFormatToStdout) {
    const Outcome jsonl = run_northmark({"decode", "--hex", update_cycle_hex, "--format", "jsonl"});
    EXPECT_EQ(jsonl.out, update_cycle_line);
    EXPECT_EQ(jsonl.err, "");
    EXPECT_EQ(jsonl.status, 0);
    EXPECT_THAT(run_northmark({"decode", "--hex", update_cycle_hex}).out,
                HasSubstr("32 s (00:00:32.000)"));
    EXPECT_EQ(run_northmark({"decode", "--hex", update_cycle_hex, "--fields", "cat,I010/140"}).out,
              "cat,I010/140\n10,32\n");
}

TEST(DecodeCommand, TellsOfWhatItCannotDecodeAndGoesOn) {
    const Outcome outcome = run_northmark(
        {"decode", "--format", "jsonl", "--hex", std::string("0a0005d000") + update_cycle_hex});
    EXPECT_THAT(outcome.out, HasSubstr(R"("packet":1,"block":2,)"));
    EXPECT_THAT(
        outcome.err,
        ::testing::StartsWith(
            "--hex: packet 1, offset 4: not decoded: I010/010: expected at least 2 octets, found "
            "1 octet left in the block [item.truncated]\n"));
    EXPECT_EQ(outcome.status, 1);
}

TEST(DecodeCommand, NoRecordAndBadOptionsAreExit2) {
    const std::vector<std::vector<std::string>> mistakes{
        {"--cat", "48", "there was no record to decode"},
        {"--format", "xml", "--format takes text, jsonl, csv or geojson, not 'xml'"},
        {"--source", "7", "--source takes SAC/SIC"},
        {"--where", "I010/14", "--where: CAT010 1.1 has no field 'I010/14'"},
        {"--threads", "0", "--threads takes a number from 1 to 256"},
        {"--formt", "csv", "did you mean '--format'?"},
    };
    for (const auto& words : mistakes) {
        const Outcome outcome =
            run_northmark({"decode", "--hex", update_cycle_hex, words[0], words[1]});
        EXPECT_THAT(outcome.err, HasSubstr(words[2]));
        EXPECT_EQ(outcome.status, 2);
    }
}

TEST(DecodeCommand, ThreadsChangeNothingAndAClosedPipeIsQuiet) {
    const TemporaryFolder folder;
    std::string lines;
    for (int number = 0; number < 20'000; ++number) {
        lines += "0a000ad00007020" + std::to_string(10'000 + number) + '\n';
    }
    const std::string input = folder.write("many.txt", lines);
    const Outcome one = run_northmark({"decode", input, "--format=jsonl", "--threads=1"});
    const Outcome three = run_northmark({"decode", input, "--format=jsonl", "--threads=3"});
    EXPECT_EQ(std::ranges::count(one.out, '\n'), 20'000);
    EXPECT_TRUE(one.out == three.out);

    const Outcome cut =
        run_program({"sh", "-c", R"("$0" decode "$1" | head -n 1)", northmark_program(), input});
    EXPECT_EQ(cut.err, "");
}

TEST(EncodeCommand, RefusesWhatDoesNotFitAndLeavesNoFile) {
    const TemporaryFolder folder;
    const Outcome outcome =
        run_northmark({"encode", "-", "-o", folder.path("out.ast")},
                      update_cycle_line + std::string(R"({"cat":10,"items":{"042":{"X":1e5}}})"));
    EXPECT_EQ(outcome.err,
              "northmark: stdin:2: I010/042/X: 100000 does not fit its 16 bits, which hold -32768 "
              "to 32767 m\n");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(EncodeCommand, WritesWhatBreaksALimitWithAWarning) {
    const std::string line = R"({"cat":10,"items":{"010":{},"000":2,"140":90000}})";
    const Outcome outcome = run_northmark({"encode", "-o", "-"}, line);
    EXPECT_EQ(to_hex(std::as_bytes(std::span(outcome.out))), "0a000ad0000002afc800");
    EXPECT_EQ(outcome.err,
              "stdin:1: warning: I010/140: expected 0 to under 86400 s, found 90000 s "
              "[field.range]\n");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(run_northmark({"encode", "-o", "-", "--strict"}, line).status, 1);
    EXPECT_EQ(run_northmark({"encode", "-o", "-"}, "\n").status, 2);
}

TEST(EncodeCommand, RealRecordingsComeBackOctetForOctet) {
    SKIP_WITHOUT_SHARED_DATA();
    for (const char* name : {"cat010-smr.ast", "cat010-mlat.ast", "cat021-edition-2.1.ast"}) {
        const std::string original = shared_path("recordings/") + name;
        const Outcome decoded = run_northmark({"decode", original, "--format", "jsonl"});
        const Outcome encoded = run_northmark({"encode", "-o", "-"}, decoded.out);
        EXPECT_EQ(encoded.status, 0) << encoded.err;
        EXPECT_TRUE(encoded.out == read_text(original)) << name;
    }
}

}  // namespace
}  // namespace northmark::testing
