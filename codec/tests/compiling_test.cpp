// The decoder trusts its tables, so whatever it could not walk has to be refused before.
#include <functional>

#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/notation.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Definition definition_with(const std::string& body) {
    return parse_definition("category 200\nedition 1.0\n" + body + '\n', "t.def");
}

std::string repeated_lines(int count, const std::string& before, const std::string& after) {
    std::string lines;
    for (int number = 0; number < count; ++number) {
        lines.append(before).append(std::to_string(number)).append(after);
    }
    return lines;
}

TEST(Compiling, RefusesTextsThatCannotBeDecodedBy) {
    const std::string two_items = "010 u8\n020 repeated u8\n";
    const std::string choice = "030 choice on ";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"010 u8\nuap 010 010", "names 010 twice"},
        {"010 u8\nuap - RFS", "the UAP names no item"},
        {"010 u8\nuap 010\nfrn 64 010", "63 FRNs at most"},
        {repeated_lines(64, "A", " u8\n") + "uap A0", "63 items at most"},
        {two_items + "uap a when 010 = 0\n 010\nuap b when 010 = 1\n 020 010",
         "the same as far as"},
        {two_items + "uap a when 020 = 0\n 020\nuap b when 020 = 1\n 020", "that picks one"},
        {two_items + choice + "011\n otherwise u8\nuap 030", "has no field '011'"},
        {two_items + choice + "020\n otherwise u8\nuap 030", "020 cannot select"},
        {two_items + choice + "010\n when 0 u8\n otherwise u16\nuap 030", "different widths"},
        {"010 icao8\nuap 010", "a whole number of characters"},
        {"010 u56 lsb 2\nuap 010", "wider than the 50 bits"},
        {"010 u64\nuap 010", "wider than the 62 bits"},
        {"010 compound indicator 1\n" + repeated_lines(9, " A", " u8\n") + "uap 010",
         "more subfields than its indicator"},
        {"010 group\n A repeated u8\nuap 010", "only fields of a fixed width"},
        {"010 u8\nuap 010\nrules\n require 010 in plot", "there is no UAP 'plot'"},
    };
    for (const auto& refused : cases) {
        EXPECT_THAT([&] { Edition{definition_with(refused.first)}; },
                    ThrowsMessage<DefinitionError>(HasSubstr(refused.second)));
    }
}

TEST(Compiling, RefusesWhatOnlyAProgramCouldDefine) {
    const std::vector<std::pair<std::function<void(Definition&)>, std::string>> cases{
        {[](Definition& all) { all.uaps.clear(); }, "has no UAP"},
        {[](Definition& all) { all.presence.emplace_back(); }, "the rule names no item"},
        {[](Definition& all) { all.items[0].parts.clear(); }, "has no parts"},
        {[](Definition& all) { all.items[0].parts[0].name = ""; }, "a part without a name"},
        {[](Definition& all) { all.items[0].parts[0].name = "B"; }, "is defined twice"},
        {[](Definition& all) { all.items[0].parts[0].bits = 0; }, "at least 1 bit wide"},
        {[](Definition& all) { all.items[0].parts[1].scale = {0, 1}; }, "a scale above zero"},
    };
    for (const auto& refused : cases) {
        Definition definition = definition_with("010 group\n A u8\n B u8 [m]\nuap 010");
        refused.first(definition);
        EXPECT_THAT([&] { Edition{definition}; },
                    ThrowsMessage<DefinitionError>(HasSubstr(refused.second)));
    }
}

TEST(OwnLayouts, AreCheckedInsideChoicesAndExplicitItems) {
    const Edition edition(
        definition_with("010 u8\n020 choice on 010\n when 1 group\n  A u4 <= 9\n  B u4\n"
                        " otherwise raw8\nSP sp u8\nuap 010 020 SP RFS"));
    const auto rules_broken_by = [&](const char* record) {
        const Buffer block = block_around(200, record);
        std::vector<Fault> faults;
        check_block(edition, Block{block}, faults);
        return faults.empty() ? "" : info(faults.front().rule).id;
    };
    EXPECT_EQ(rules_broken_by("c0 01 9f"), "");
    EXPECT_EQ(rules_broken_by("c0 01 a0"), "field.range");
    EXPECT_EQ(rules_broken_by("c0 02 a0"), "");
    EXPECT_EQ(rules_broken_by("10 01 01 07"), "");
    EXPECT_EQ(rules_broken_by("10 01 01"), "item.truncated");

    const Buffer block = block_around(200, "20 02 07");
    EXPECT_EQ(first_record(edition, block).get(edition.field("SP")).value().raw(), 7U);
}

TEST(OwnLayouts, ASingleNamedUapHoldsOnlyForTheValuesThatSelectIt) {
    const Edition edition(definition_with("010 u8\nuap plot when 010 = 1\n 010"));
    std::vector<Fault> faults;
    const Buffer selected = block_around(200, "80 01");
    EXPECT_EQ(check_block(edition, Block{selected}, faults), 1U);
    EXPECT_TRUE(faults.empty());

    const Buffer other = block_around(200, "80 02");
    check_block(edition, Block{other}, faults);
    ASSERT_EQ(faults.size(), 1U);
    EXPECT_EQ(faults.front().rule, Rule::uap_selector);
}

TEST(OwnLayouts, RefuseToOverflowACountOrALength) {
    const Edition edition(definition_with("010 u8\nuap 010 RFS"));
    RecordBuilder builder(edition);
    for (int entry = 0; entry < 256; ++entry) {
        builder.set("010", 1).move_to_rfs("010");
    }
    Buffer out;
    EXPECT_THAT(builder.append_to(out).value().cause, HasSubstr("255 entries at most"));
    builder.clear();
    EXPECT_EQ(to_hex(block_from(builder.set("010", 1))), "c800058001");

    const Buffer foreign = block_around(10, "40 02");
    EXPECT_TRUE(builder.assign(first_record(built_in(10), foreign)).error().has_value());

    const std::size_t start = begin_block(out, edition.category());
    out.resize(largest_block_size);
    EXPECT_TRUE(end_block(out, start));
    out.emplace_back();
    EXPECT_FALSE(end_block(out, start));
}

}  // namespace
}  // namespace northmark::testing
