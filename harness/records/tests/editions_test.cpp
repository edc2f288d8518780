#include "harness/support/testing/editions.hpp"

#include <gmock/gmock.h>

#include "harness/records/editions/look_ahead.hpp"
#include "harness/support/error.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"

namespace northmark::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

RecordBuilder adsb_report(std::string_view version, int sic) {
    RecordBuilder builder(built_in(21, version));
    builder.set("010/SIC", sic).add("040").set("080", 0x4007EE).add("090");
    return builder;
}

Buffer common_block(int sic = 1) {
    return block_from(adsb_report("2.1", sic));
}

/// In 2.1 the last part of I021/271 has no FX, so an odd LW breaks every later edition.
Buffer block_only_for_2_1(int sic = 1) {
    return block_from(adsb_report("2.1", sic).set("271/LW", 1));
}

std::vector<Buffer> feed_of(std::initializer_list<std::pair<std::size_t, Buffer>> runs) {
    std::vector<Buffer> payloads;
    for (const auto& [count, block] : runs) {
        payloads.insert(payloads.end(), count, block);
    }
    return payloads;
}

EditionChoice surveyed_choice(const std::vector<Buffer>& feed, std::vector<EditionPin> pins = {}) {
    Editions editions(built_in_catalog(), std::move(pins));
    PacketList packets(feed);
    editions.survey(packets);
    return editions.choices().at(0);
}

std::string version_of(const EditionChoice& choice) {
    return to_string(choice.edition->version());
}

TEST(Detection, TakesTheNewestOnATieAndListsTheOthers) {
    const EditionChoice choice = surveyed_choice(feed_of({{5, common_block()}}));
    EXPECT_EQ(version_of(choice), "2.7");
    EXPECT_FALSE(choice.is_pinned);
    EXPECT_THAT(choice.also_fitting, Contains(Version{2, 1}));
    EXPECT_THAT(choice.fitting_better, IsEmpty());
    EXPECT_EQ(choice.pin(false), "21=2.7");
    EXPECT_EQ(choice.pin(true), "21@0/1=2.7");
}

TEST(Detection, FindsAnOlderEditionFromOneBlockOrFromLateOnes) {
    EXPECT_EQ(version_of(surveyed_choice({block_only_for_2_1()})), "2.1");
    const auto late = feed_of({{2000, common_block()}, {20, block_only_for_2_1()}});
    EXPECT_EQ(version_of(surveyed_choice(late)), "2.1");
}

TEST(Detection, IsNotTippedByAFewBlocks) {
    const EditionChoice choice =
        surveyed_choice(feed_of({{3, block_only_for_2_1()}, {30, common_block()}}));
    EXPECT_EQ(version_of(choice), "2.7");
    EXPECT_THAT(choice.fitting_better, ElementsAre(Version{2, 1}));
}

TEST(Detection, IsNotTippedByCorruptionThatAnOlderEditionSometimesWalks) {
    const auto feed = feed_of(
        {{300, common_block()}, {15, block_only_for_2_1()}, {100, block_around(21, "c0 0001 01")}});
    EXPECT_EQ(version_of(surveyed_choice(feed)), "2.7");
}

TEST(Detection, KeepsAPinButNamesWhatFits) {
    const EditionChoice choice =
        surveyed_choice({block_only_for_2_1()}, {parse_edition_pin("21=2.4", built_in_catalog())});
    EXPECT_EQ(version_of(choice), "2.4");
    EXPECT_TRUE(choice.is_pinned);
    EXPECT_THAT(choice.fitting_better, ElementsAre(Version{2, 1}));
}

TEST(Detection, FindsTheEditionOfTheExpansion) {
    const Catalog& catalog = built_in_catalog();
    RecordBuilder old(*catalog.find(Category{21}, {2, 7}, Version{1, 4}));
    old.set("010/SIC", 1).add("RE/STA");
    const EditionChoice choice = surveyed_choice({block_from(old)});
    EXPECT_TRUE(choice.has_expansion);
    EXPECT_EQ(choice.pin(false), "21=2.7+1.5");
}

TEST(LookingAhead, SettlesEachSourceBeforeItsFirstPacket) {
    const auto feed = feed_of({{40, common_block(1)},
                               {40, common_block(2)},
                               {20, block_only_for_2_1(1)},
                               {1, block_around(3, "ff")}});
    Editions editions(built_in_catalog());
    PacketList packets(feed);
    LookAhead ahead(packets, editions);
    std::vector<Buffer> passed;
    std::set<std::string> seen;
    while (const Packet* packet = ahead.next()) {
        passed.emplace_back(packet->payload.begin(), packet->payload.end());
        const Block block{packet->payload};
        if (const Edition* edition = editions.of(block)) {
            seen.insert(to_string(*leading_source(*edition, block)) + ' ' + to_string(*edition));
        }
    }
    EXPECT_EQ(passed, feed);
    EXPECT_THAT(seen, ElementsAre("0/1 CAT021 2.1", "0/2 CAT021 2.7"));
}

TEST(LookingAhead, GivesWhatCameBeforeAFailure) {
    struct Failing : PacketList {
        using PacketList::PacketList;
        const Packet* next() override {
            const Packet* packet = PacketList::next();
            return packet != nullptr ? packet : throw Error("unreadable");
        }
    } packets(feed_of({{2, common_block()}}));
    Editions editions(built_in_catalog());
    LookAhead ahead(packets, editions);
    EXPECT_EQ(ahead.next()->number, 1U);
    EXPECT_EQ(ahead.next()->number, 2U);
    EXPECT_THROW(ahead.next(), Error);
}

TEST(Editions, HoldABoundedNumberOfSources) {
    Editions editions(built_in_catalog());
    for (unsigned number = 0; number < Editions::most_sources + 100; ++number) {
        RecordBuilder builder(built_in(2));
        const Buffer block =
            block_from(builder.set("010/SAC", number >> 8).set("010/SIC", number & 255));
        ASSERT_NE(editions.of(Block{block}), nullptr);
    }
    EXPECT_EQ(editions.choices().size(), Editions::most_sources + 1);
}

TEST(Pins, TheNarrowerWins) {
    const Catalog& catalog = built_in_catalog();
    const Editions editions(catalog, {parse_edition_pin("21@0/7=2.1", catalog),
                                      parse_edition_pin("021=2.4+1.4", catalog)});
    EXPECT_EQ(editions.preferred(Category{21}), catalog.find(Category{21}, {2, 4}, Version{1, 4}));
    EXPECT_EQ(editions.preferred(Category{21}, Source{0, 7})->version(), (Version{2, 1}));
    EXPECT_EQ(editions.preferred(Category{3}), nullptr);
}

TEST(Pins, MistakesAreNamed) {
    for (const auto& [text, cause] : std::map<std::string, std::string>{
             {"21", "write CAT=EDITION"},
             {"21@7=2.4", "write CAT=EDITION"},
             {"10=1.2", "CAT010 has no edition '1.2'; there are 0.24, 0.31, 1.1"},
             {"21=+9", "the expansion field of CAT021 has no"},
             {"3=1.0", "CAT003 has no definition"}}) {
        const std::string& pin = text;
        EXPECT_THAT([&] { std::ignore = parse_edition_pin(pin, built_in_catalog()); },
                    ThrowsMessage<Error>(HasSubstr(cause)));
    }
}

}  // namespace
}  // namespace northmark::testing
