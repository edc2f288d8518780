#include "harness/io/inputs/progress_bar.hpp"

#include <array>
#include <cstdlib>
#include <memory>

#include <fcntl.h>
#include <gmock/gmock.h>

#include "harness/support/file_descriptor.hpp"

namespace northmark::io_detail {
namespace {

using namespace std::chrono_literals;

/// What a bar that gets halfway writes to `screen`, as read from the other end.
std::string drawn_on(int screen, const FileDescriptor& other_end, std::chrono::milliseconds delay) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(::fdopen(screen, "w"), std::fclose);
    ProgressBar(true, 2'000'000, file.get(), delay).advance(1'000'000);
    std::fputs("$", file.get());
    std::fflush(file.get());
    std::string drawn;
    for (char character = 0; ::read(other_end.get(), &character, 1) == 1 && character != '$';) {
        drawn += character;
    }
    return drawn;
}

TEST(ProgressBar, ShowsTheShareOrElseTheAmount) {
    EXPECT_EQ(progress_line(500'000'000, 2'000'000'000),
              "[#######-----------------------]  25%  500 of 2,000 MB");
    EXPECT_EQ(progress_line(7'000'000, std::nullopt), "7 MB read");
}

TEST(ProgressBar, IsDrawnOnATerminalDuringLongWorkAndThenErased) {
    const FileDescriptor terminal(::posix_openpt(O_RDWR | O_NOCTTY));
    if (!terminal || ::unlockpt(terminal.get()) != 0) {
        GTEST_SKIP() << "there are no pseudo-terminals here";
    }
    const auto open_screen = [&] { return ::open(::ptsname(terminal.get()), O_WRONLY | O_NOCTTY); };
    const FileDescriptor kept_open(open_screen());
    ::setenv("TERM", "xterm", 1);
    EXPECT_EQ(drawn_on(open_screen(), terminal, 0ms),
              "\x1b[K[###############---------------]  50%  1 of 2 MB\r\x1b[K");
    EXPECT_EQ(drawn_on(open_screen(), terminal, 1h), "");
    ::setenv("TERM", "dumb", 1);
    EXPECT_EQ(drawn_on(open_screen(), terminal, 0ms), "");
}

TEST(ProgressBar, IsNotDrawnOnAPipe) {
    std::array<int, 2> ends{};
    ASSERT_EQ(::pipe(ends.data()), 0);
    ::setenv("TERM", "xterm", 1);
    EXPECT_EQ(drawn_on(ends[1], FileDescriptor(ends[0]), 0ms), "");
}

}  // namespace
}  // namespace northmark::io_detail
