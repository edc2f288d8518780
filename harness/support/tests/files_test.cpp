#include "harness/support/testing/files.hpp"

#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/output_file.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::size_t count_files(const TemporaryFolder& folder) {
    return static_cast<std::size_t>(
        std::ranges::distance(std::filesystem::directory_iterator(folder.path())));
}

TEST(OutputFiles, AppearWholeOrNotAtAll) {
    const TemporaryFolder folder;
    const std::string path = folder.write("out", "before");
    {
        OutputFile abandoned(path);
        abandoned.write(std::string(1'000'000, 'x'));
    }
    EXPECT_EQ(read_text(path), "before");
    OutputFile file(path);
    file.write("after");
    file.commit();
    EXPECT_EQ(read_text(path), "after");
    EXPECT_EQ(count_files(folder), 1U);
}

TEST(OutputFiles, NeverReplaceAnInputUnderAnyName) {
    const TemporaryFolder folder;
    const std::string input = folder.write("in/a.ast", "data");
    std::filesystem::create_symlink(input, folder.path("link"));
    for (const std::string& output : {input, folder.path("link"), folder.path("in/../in/a.ast")}) {
        EXPECT_THROW(OutputFile(output, std::vector{input}), Error);
        EXPECT_THROW(OutputFile(output, std::vector{folder.path("in")}), Error);
    }
    EXPECT_NO_THROW(OutputFile(folder.write("other", ""), std::vector{input, folder.path("in")}));
}

TEST(OutputFiles, NameThePlaceAndTheCauseOfAFailure) {
    EXPECT_THAT([] { OutputFile("/no/such/folder"); },
                ThrowsMessage<Error>("cannot write to /no/such/folder: No such file or directory"));
    OutputFile full("/dev/full");
    full.write("text");
    EXPECT_THAT([&] { full.commit(); }, ThrowsMessage<Error>(HasSubstr("No space left")));
}

TEST(TextInput, DecodesMarksUtf16AndLineEndsInPiecesOfAnySize) {
    for (const char* hex : {"61 0a c2b0 f09f9bab 0a", "efbbbf 61 0d0a c2b0 f09f9bab 0d",
                            "fffe 6100 0d00 0a00 b000 3dd8ebde 0a00",
                            "feff 0061 000a 00b0 d83ddeeb 000a", "6100 0a00 b000 3dd8ebde 0a00"}) {
        const Buffer saved = octets(hex);
        const std::string_view whole(reinterpret_cast<const char*>(saved.data()), saved.size());
        EXPECT_EQ(decode_text(whole), "a\n°🛫\n") << hex;
        TextDecoder decoder;
        std::string text;
        for (const char& octet : whole) {
            decoder.decode({&octet, 1}, text);
        }
        EXPECT_EQ(text, "a\n°🛫\n") << hex;
    }
    EXPECT_EQ(decode_text("a"), "a");
}

TEST(TextInput, GivesLinesWithTheirPlace) {
    const TemporaryFolder folder;
    const std::string long_line(200'000, 'x');
    TextLines lines(folder.write("a", "one\r\n\n" + long_line));
    EXPECT_EQ(lines.next(), "one");
    EXPECT_EQ(lines.next(), "");
    EXPECT_EQ(lines.next(), long_line);
    EXPECT_EQ(lines.place(), folder.path("a") + ":3");
    EXPECT_EQ(lines.next(), std::nullopt);
}

TEST(TextInput, RefusesWhatIsOverItsLimit) {
    const TemporaryFolder folder;
    const std::string path = folder.write("a", std::string(TextLines::longest_line * 2, 'x'));
    EXPECT_THAT([&] { std::ignore = TextLines(path).next(); },
                ThrowsMessage<Error>(HasSubstr("a:1: the line is over 4 MiB")));
    EXPECT_THROW(std::ignore = read_text_file(path, 1024), Error);
    EXPECT_THROW(std::ignore = read_text_file(folder.path()), Error);
}

}  // namespace
}  // namespace northmark::testing
