#include "northmark/codec/catalog.hpp"

#include <thread>

#include <gmock/gmock.h>

#include "harness/support/testing/files.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr Category surface_category{10};
constexpr Category radar_category{48};

std::string refusal_by(Catalog& catalog, const std::string& text) {
    try {
        catalog.add(text, "t.def");
    } catch (const DefinitionError& error) {
        return error.what();
    }
    return "accepted";
}

Rational scale_in(const Edition* edition, std::string_view path) {
    return edition->field(path).structure->scale;
}

std::string upstream_surface_text(const std::string& version) {
    return "asterix 010 \"Surface\"\nedition " + version + R"(
date 2030-01-01
items
    010 "Source"
        remark
              Free text, with a stray " and
            uneven indentation.
        group
            SAC ""
                element 8
                    raw
            SIC ""
                element 8
                    raw
    140 "Time"
        element 24
            unsigned quantity 1/2^6 "s"
uap
    010
    -
    140
)";
}

TEST(Catalog, ListsEditionsOldestFirstAndKnowsNoOthers) {
    const Catalog catalog;
    EXPECT_THAT(
        catalog.versions(Category{20}),
        ElementsAre(Version{1, 5}, Version{1, 8}, Version{1, 9}, Version{1, 10}, Version{1, 11}));
    EXPECT_EQ(catalog.newest(Category{20})->version(), (Version{1, 11}));
    EXPECT_EQ(catalog.newest(Category{3}), nullptr);
    EXPECT_EQ(catalog.find(surface_category, {9, 9}), nullptr);
    EXPECT_EQ(catalog.find(radar_category, {1, 31}, Version{9, 9}), nullptr);
}

TEST(Catalog, LaysOutTheExpansionFieldByItsOwnEdition) {
    const Catalog catalog;
    const Edition* by_default = catalog.find(radar_category, {1, 27});
    EXPECT_EQ(by_default, catalog.find(radar_category, {1, 27}, Version{1, 13}));
    EXPECT_NE(by_default->find("RE/GEN48"), nullptr);
    EXPECT_EQ(catalog.find(radar_category, {1, 27}, Version{1, 11})->find("RE/GEN48"), nullptr);
}

TEST(Catalog, GivesEveryThreadTheSameEdition) {
    const Catalog catalog;
    std::array<const Edition*, 4> found{};
    std::vector<std::thread> threads;
    threads.reserve(found.size());
    for (const Edition*& edition : found) {
        threads.emplace_back([&] { edition = catalog.newest(radar_category); });
    }
    for (std::thread& thread : threads) {
        thread.join();
    }
    EXPECT_THAT(found, ::testing::Each(catalog.newest(radar_category)));
}

TEST(Catalog, AnOverlayChangesTheEditionsItNamesAndNoneBuiltOnThem) {
    Catalog catalog;
    const Edition* before = catalog.find(Category{1}, {1, 2});
    catalog.add("category 1\noverlay 1.2\nchange 042/X lsb 1/32", "t.def");
    EXPECT_EQ(scale_in(catalog.find(Category{1}, {1, 2}), "042/X"), (Rational{1, 32}));
    EXPECT_EQ(scale_in(catalog.find(Category{1}, {1, 3}), "042/X"), (Rational{1, 64}));
    EXPECT_EQ(scale_in(before, "042/X"), (Rational{1, 64}));
}

TEST(Catalog, AnOverlayOfAllEditionsReachesThoseAddedLater) {
    Catalog catalog;
    catalog.add("category 10\noverlay all\nchange 202/VX lsb 1/16", "overlay.def");
    catalog.add("category 10\nedition 1.2 from 1.1\n900 raw8\nfrn 26 900", "edition.def");
    const Edition* added = catalog.newest(surface_category);
    EXPECT_EQ(scale_in(added, "202/VX"), (Rational{1, 16}));
    EXPECT_EQ(added->definition().uaps.front().items.at(25), "900");
}

TEST(Catalog, AnOverlayOfAllEditionsPassesOverARareOneThatItDoesNotFit) {
    Catalog catalog;
    catalog.add("category 10\noverlay all\nchange 202/VX lsb 2\nchange 210/AX lsb 2", "t.def");
    EXPECT_EQ(scale_in(catalog.find(surface_category, {0, 31}), "202/VX"), (Rational{2, 1}));
    EXPECT_EQ(scale_in(catalog.find(surface_category, {0, 24}), "202/VX"), (Rational{1, 1}));
    EXPECT_THAT(refusal_by(catalog, "category 10\noverlay 0.24\nchange 210/AX lsb 2"),
                HasSubstr("has no 210/AX"));
}

TEST(Catalog, ReadsASpecialPurposeFieldByTheUsersLayout) {
    Catalog catalog;
    catalog.add("category 10\noverlay all\nreplace SP sp group\n  GATE u8\n  WIND s8 lsb 0.5 [kt]",
                "t.def");
    const Edition& edition = *catalog.newest(surface_category);
    const Buffer block = testing::octets("0a 000a 01010104 03 2a fd");
    RecordReader records(edition, Block{block});
    const Record* record = records.next();
    ASSERT_NE(record, nullptr);
    EXPECT_EQ(record->get(edition.field("SP/GATE"))->number(), 42);
    EXPECT_EQ(record->get(edition.field("SP/WIND"))->number(), -1.5);
}

TEST(Catalog, RolesRulesAndUapsFollowTheEdits) {
    Catalog catalog;
    catalog.add(
        "category 1\noverlay all\nreplace 141 u24 lsb 1/128 [s]\nrename 020/TYP KIND\n"
        "rename 161 TN\nremove 040",
        "t.def");
    const Edition& edition = *catalog.newest(Category{1});
    EXPECT_THAT(edition.fields_with(Role::time), ElementsAre(edition.find("141")));
    EXPECT_EQ(edition.uap_selector()->path, "I001/020/KIND");
    EXPECT_THAT(std::span(edition.definition().uaps.back().items).subspan(2, 2),
                ElementsAre("TN", "-"));
    EXPECT_THAT(edition.definition().presence,
                ::testing::Contains(::testing::Field(&PresenceRule::items, ElementsAre("TN"))));
}

TEST(Catalog, RefusesAtOnceAndStaysAsItWas) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"category 10\noverlay 1.0", "2:1: CAT010 has no edition 1.0; it has 0.24, 0.31, 1.1"},
        {"category 10\nedition 2.0 from 1.0",
         "2:1: CAT010 has no edition 1.0; it has 0.24, 0.31, 1.1"},
        {"category 99\noverlay all", "2:1: no edition of CAT099 is defined"},
        {"category 10\noverlay all\nchange 202/VX lsb 1\nchange 202/VZ lsb 1",
         "4:8: CAT010 edition 1.1 has no 202/VZ"},
        {"category 10\noverlay all\nreplace 202/VX s15", "3:1: "},
        {"category 10\noverlay all\nfrn 26 900", "3:1: the UAP names 900, which is no item"},
        {"category 10\noverlay all\nrules\n  require 999", "4:3: "},
        {"category 48\noverlay all\nchange RE/GEN48 \"X\"", "3:8: "},
    };
    Catalog catalog;
    for (const auto& [text, message] : cases) {
        EXPECT_THAT(refusal_by(catalog, text), HasSubstr("t.def:" + message)) << text;
    }
    EXPECT_EQ(scale_in(catalog.newest(surface_category), "202/VX"), (Rational{1, 4}));
    EXPECT_EQ(catalog.categories(), Catalog().categories());
    EXPECT_EQ(refusal_by(catalog, "category 48\noverlay all expansion 1.13\nchange RE/GEN48 \"X\""),
              "accepted");
}

TEST(Catalog, AnUpstreamFileKeepsTheRolesAndRulesOfTheEditionItReplaces) {
    Catalog catalog;
    catalog.add(upstream_surface_text("1.1"), "t.ast");
    const Edition& edition = *catalog.newest(surface_category);
    EXPECT_EQ(scale_in(&edition, "140"), (Rational{1, 64}));
    EXPECT_THAT(edition.fields_with(Role::time), ElementsAre(edition.find("140")));
    EXPECT_EQ(edition.field("010/SAC").structure->fixed, 0U);
    EXPECT_THAT(
        edition.definition().presence,
        ::testing::Contains(::testing::Field(&PresenceRule::items, ElementsAre("010", "140"))));
}

TEST(Catalog, ANewUpstreamEditionGetsRolesButNoRules) {
    Catalog catalog;
    catalog.add(upstream_surface_text("1.2"), "t.ast");
    const Edition& edition = *catalog.newest(surface_category);
    EXPECT_THAT(edition.fields_with(Role::sic), ElementsAre(edition.find("010/SIC")));
    EXPECT_EQ(edition.field("010/SAC").structure->fixed, std::nullopt);
    EXPECT_TRUE(edition.definition().presence.empty());
}

TEST(Catalog, AnUpstreamFileOfANewCategoryHasItsSourceFound) {
    Catalog catalog;
    catalog.add(upstream_surface_text("1.0").replace(8, 3, "222"), "t.ast");
    const Edition& edition = *catalog.newest(Category{222});
    EXPECT_THAT(edition.fields_with(Role::sac), ElementsAre(edition.find("010/SAC")));
    EXPECT_THAT(edition.fields_with(Role::sic), ElementsAre(edition.find("010/SIC")));
}

}  // namespace
}  // namespace northmark
