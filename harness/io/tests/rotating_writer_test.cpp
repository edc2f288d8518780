#include "harness/io/rotating_writer.hpp"

#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;

/// Writes one three-octet block at each time; its CAT octet counts from 1.
void record_blocks(RotatingWriter& writer, const std::vector<Duration>& times) {
    Buffer block = octets("000003");
    for (const Duration time : times) {
        block[0] = static_cast<std::byte>(std::to_integer<int>(block[0]) + 1);
        writer.write({.time = CaptureTime{time}, .payload = block});
    }
    writer.commit();
}

std::string hex_of_file(const TemporaryFolder& folder, std::string_view name) {
    return to_hex(read_bytes(folder.path(name)));
}

TEST(RotatingWriter, KeepsTheNameWithoutARotation) {
    const TemporaryFolder folder;
    RotatingWriter writer(folder.path("feed.ast"), {});
    record_blocks(writer, {0s, 100h});
    EXPECT_EQ(hex_of_file(folder, "feed.ast"), "010003020003");
}

TEST(RotatingWriter, RotatesBySizeAndLeavesNoEmptyFile) {
    const TemporaryFolder folder;
    RotatingWriter writer(folder.path("feed.ast"), {.octets = 6});
    record_blocks(writer, {0s, 0s, 0s, 0s});
    EXPECT_EQ(writer.file_count(), 2U);
    EXPECT_EQ(hex_of_file(folder, "feed-00001.ast"), "010003020003");
    EXPECT_EQ(hex_of_file(folder, "feed-00002.ast"), "030003040003");
}

TEST(RotatingWriter, RotatesByTimeOnAFixedGrid) {
    const TemporaryFolder folder;
    RotatingWriter writer(folder.path("feed.ast"), {.period = 10s});
    record_blocks(writer, {1s, 10s, 39s, 41s});
    EXPECT_EQ(hex_of_file(folder, "feed-00001.ast"), "010003020003");
    EXPECT_EQ(hex_of_file(folder, "feed-00002.ast"), "030003");
    EXPECT_EQ(hex_of_file(folder, "feed-00003.ast"), "040003");
}

TEST(RotatingWriter, PassesOverTheFilesOfAnEarlierRun) {
    const TemporaryFolder folder;
    folder.write("feed-00001.ast", "earlier");
    RotatingWriter writer(folder.path("feed.ast"), {.octets = 100});
    record_blocks(writer, {0s});
    EXPECT_EQ(read_text(folder.path("feed-00001.ast")), "earlier");
    EXPECT_EQ(hex_of_file(folder, "feed-00002.ast"), "010003");
}

TEST(RotatingWriter, RefusesWhatCannotRotate) {
    const TemporaryFolder folder;
    EXPECT_THROW(RotatingWriter("-", {.octets = 100}), Error);
    EXPECT_THROW(RotatingWriter(folder.path("feed.ast"), {.period = 0s}), Error);
}

}  // namespace
}  // namespace northmark::testing
