#include "harness/records/selection/expression.hpp"

#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"

namespace northmark::testing {
namespace {

Buffer surface_report() {
    RecordBuilder builder(built_in(10));
    builder.set("161/TRK", 12).set("090/FL", 100.25).set("042/X", -5).set("020/TYP", 3);
    builder.set("245/CHR", "DLH4AB").set("060/MODE3A", "0700").set("220", 0x3C6DD1);
    builder.set("280/DRHO", 1).set("280/DRHO", 9, 1).set("250/MBDATA", "00000000abcdef");
    return block_from(builder);
}

TEST(Expressions, MatchOrDoNot) {
    const Buffer block = surface_report();
    const Record record = first_record(built_in(10), block);
    const std::vector<std::pair<const char*, const char*>> matching_and_not{
        {"I010/161/TRK == 12 and I010/090/FL > 100", "I010/161/TRK == 12 and I010/090/FL > 101"},
        {"I010/161/TRK==1 or I010/042/X<-4", "I010/161/TRK==1 || I010/042/X<-5"},
        {"I010/042/X <= -5 && I010/042/X >= -5", "I010/042/X != -5"},
        {"I010/161 or I010/140 and I010/000", "(I010/161 or I010/140) and I010/000"},
        {"not I010/140 > 0", "I010/140 != 0"},
        {"!I010/020/SIM", "I010/020/SIM"},
        {"not I048/161", "I048/161/TRN == 12"},
        {"I010/161/TRK in (1, 12)", "I010/161/TRK in (1, 13)"},
        {"I010/245/CHR == 'DLH4AB'", "I010/245/CHR == \"DLH4\""},
        {"I010/060/MODE3A == 0700", "I010/060/MODE3A == '7000'"},
        {"I010/220 == 0x3c6dd1", "I010/220 == 0x3C6DD2"},
        {"I010/020/TYP == 'PSR'", "I010/020/TYP != 'PSR'"},
        {"I010/280/DRHO == 9", "I010/280/DRHO > 9"},
        {"I010/250/MBDATA == '00000000ABCDEF'", "I010/250/MBDATA == 0x00000000abcde0"},
        {"I010/250/MBDATA == 0xabcdef", "I010/250/MBDATA < 0xff"},
    };
    for (const auto& [matching, other] : matching_and_not) {
        EXPECT_TRUE(Expression(matching, built_in_catalog()).matches(record)) << matching;
        EXPECT_FALSE(Expression(other, built_in_catalog()).matches(record)) << other;
    }
}

TEST(Expressions, RankNearMisses) {
    const Buffer block = surface_report();
    const Record record = first_record(built_in(10), block);
    const auto distance = [&](const char* text) {
        return Expression(text, built_in_catalog()).distance(record);
    };
    EXPECT_EQ(distance("I010/161/TRK == 12"), 0);
    EXPECT_LT(distance("I010/161/TRK == 13"), distance("I010/161/TRK == 99"));
    EXPECT_LT(distance("I010/161/TRK == 99"), distance("I010/140 == 1"));
    EXPECT_EQ(distance("I010/161/TRK == 13 or I010/140"), 0.5);
    EXPECT_EQ(distance("I010/161/TRK == 13 and not I010/161"), 1.5);
}

TEST(Expressions, KnowWhichCategoriesCanMatch) {
    const Expression positive("I010/161 and not I048/161 or I011/161", built_in_catalog());
    EXPECT_TRUE(positive.may_match(Category{10}));
    EXPECT_FALSE(positive.may_match(Category{48}));
    EXPECT_TRUE(Expression("not I010/161", built_in_catalog()).may_match(Category{48}));
}

TEST(Expressions, FindFieldsThatOnlyAnOlderEditionHas) {
    const FieldPath path("I021/030", built_in_catalog());
    EXPECT_EQ(path.in(built_in(21)), nullptr);
    EXPECT_NE(path.in(built_in(21, "0.23")), nullptr);
}

TEST(Expressions, MistakesGetACauseAndACaret) {
    const std::vector<std::pair<std::string, std::string>> mistakes{
        {"I010/161/TRK = 1", "write == to compare\n  I010/161/TRK = 1\n               ^"},
        {"I010/161/TRACK == 1", "did you mean 'I010/161/TRK'?"},
        {"161/TRK == 1", "is no field path"},
        {"I003/010", "CAT003 has no definition"},
        {"", "expected a field path"},
        {"I010/161 == 1", "I010/161 has no single value"},
        {"I010/140 > soon", "I010/140 is compared with a number"},
        {"I010/250/MBDATA == 'none'", "is compared with hex digits"},
        {"I010/245/CHR\t==\n'é' x", "\n  I010/245/CHR == 'é' x\n                      ^"},
        {"I010/140 >", "expected a number, or text in quotes"},
        {"I010/020/TYP == 'PRS'", "did you mean 'PSR'?"},
        {"I010/060/MODE3A == 700", "takes 4 octal digits"},
        {"I010/245/CHR == 'DLH", "the quote is not closed"},
        {"(I010/140", "expected ')'"},
        {"I010/140 I010/000", "expected 'and', 'or' or the end"},
        {std::string(100, '('), "nests more than 64 deep"},
        {std::string(70'000, ' '), "over 65536 characters"},
    };
    for (const auto& mistake : mistakes) {
        EXPECT_THAT([&] { Expression(mistake.first, built_in_catalog()); },
                    ::testing::ThrowsMessage<Error>(::testing::HasSubstr(mistake.second)));
    }
}

}  // namespace
}  // namespace northmark::testing
