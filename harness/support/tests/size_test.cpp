#include "harness/support/size.hpp"

#include <gtest/gtest.h>

namespace northmark {
namespace {

TEST(Size, IsReadWithItsUnit) {
    EXPECT_EQ(parse_size("500"), 500U);
    EXPECT_EQ(parse_size("1.5MB"), 1'500'000U);
    EXPECT_EQ(parse_size("2G"), 2'000'000'000U);
    EXPECT_EQ(parse_size("64 MiB"), 64U << 20);
    EXPECT_EQ(parse_size("3 B"), 3U);
    for (const char* text : {"", "0", "-1k", "M", "5x", "nan", "1e30", "5iB", "1MM", "1  k"}) {
        EXPECT_EQ(parse_size(text), std::nullopt) << text;
    }
}

TEST(Size, HasBinaryLettersOnlyWhereThePlaceAsksForThem) {
    EXPECT_EQ(parse_size("4M"), 4'000'000U);
    EXPECT_EQ(parse_size("4M", LetterUnits::binary), 4U << 20);
    EXPECT_EQ(parse_size("4MB", LetterUnits::binary), 4'000'000U);
}

}  // namespace
}  // namespace northmark
