#include "northmark/codec/notation.hpp"

#include <gmock/gmock.h>

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// An edition whose lines from the third on are `body`.
Definition parse_body(const std::string& body) {
    return parse_definition("category 200\nedition 1.0\n" + body + "\nuap 010\n", "t.def");
}

Structure parse_item(const std::string& body) {
    return parse_body(body).items.at(0);
}

std::string refusal_of_text(const std::string& text) {
    try {
        (void)parse_definition(text, "t.def");
    } catch (const DefinitionError& error) {
        return error.what();
    }
    return "accepted";
}

std::string refusal_of_body(const std::string& body) {
    return refusal_of_text("category 200\nedition 1.0\n" + body + "\nuap 010\n");
}

std::vector<std::string> part_names_of(const Structure& structure) {
    std::vector<std::string> names;
    for (const Structure& part : structure.parts) {
        names.push_back(part.shape == Shape::spare ? "spare " + std::to_string(part.bits)
                                                   : part.name);
    }
    return names;
}

TEST(Notation, ReadsEveryAttributeOfANumber) {
    const Structure item =
        parse_item("010 s24 \"Lat\" lsb 180/2^23 [°] >= -90 < 90.5 @latitude # north");
    EXPECT_EQ(item.title, "Lat");
    EXPECT_EQ(item.bits, 24U);
    EXPECT_TRUE(item.is_signed);
    EXPECT_EQ(item.content, Content::quantity);
    EXPECT_EQ(item.scale, (Rational{45, 1 << 21}));
    EXPECT_EQ(item.unit, "°");
    EXPECT_EQ(item.minimum, (Limit{{-90, 1}, true}));
    EXPECT_EQ(item.maximum, (Limit{{181, 2}, false}));
    EXPECT_EQ(item.role, Role::latitude);
    EXPECT_EQ(parse_item("010 u8 <= 9").content, Content::integer);
    EXPECT_EQ(parse_item("let f = -2\n010 u8 lsb 3*2^f").scale, (Rational{3, 4}));
}

TEST(Notation, NumbersCodesInTurnAndSortsThem) {
    EXPECT_THAT(
        parse_item("010 code8 {9: 25 ft | next}\n  64..127: free\n  1: north @north_marker").codes,
        ElementsAre(Code{1, 1, "north", MessageKind::north_marker}, Code{9, 9, "25 ft"},
                    Code{10, 10, "next"}, Code{64, 127, "free"}));
}

TEST(Notation, AChangeSplitsARangeOfCodes) {
    EXPECT_THAT(parse_item("010 code8 {0..9: free}\nchange 010 without 8..9 {4: used}").codes,
                ElementsAre(Code{0, 3, "free"}, Code{4, 4, "used"}, Code{5, 7, "free"}));
}

TEST(Notation, GivesTheTitleToARepetitionAndTheRestToItsContent) {
    const Structure item = parse_item("010 repeated u8 \"Ranges\" [m] may-be-empty");
    EXPECT_EQ(item.title, "Ranges");
    EXPECT_TRUE(item.may_be_empty);
    EXPECT_EQ(item.parts.at(0).unit, "m");
}

TEST(Notation, EditsPartsInPlace) {
    const std::string base = "010 group\n  spare 3\n  A raw1\n  spare 4\n";
    const auto parts_after = [&](const std::string& edit) {
        return part_names_of(parse_item(base + edit));
    };
    EXPECT_THAT(parts_after("fill after 010/A\n  B raw1"),
                ElementsAre("spare 3", "A", "B", "spare 3"));
    EXPECT_THAT(parts_after("fill before 010/A\n  B raw2"),
                ElementsAre("spare 1", "B", "A", "spare 4"));
    EXPECT_THAT(parts_after("fill before 010/A\n  B raw2\n  C flag"),
                ElementsAre("B", "C", "A", "spare 4"));
    EXPECT_THAT(parts_after("append 010\n  B raw8"), ElementsAre("spare 3", "A", "spare 4", "B"));
    EXPECT_THAT(parts_after("rename 010/A B"), ElementsAre("spare 3", "B", "spare 4"));
    EXPECT_THAT(parts_after("remove 010/A"), ElementsAre("spare 3", "spare 1", "spare 4"));
    EXPECT_THAT(refusal_of_body(base + "fill after 010/A\n  B raw5"),
                HasSubstr("too little is spare"));
}

TEST(Notation, MakesARuleOfEachKindOfCellInAColumn) {
    const std::vector<PresenceRule> rules =
        parse_body("010 raw8\nrules \"5.2\"\n  table 010 = 1 2\n    A B: M O\n    C: X m").presence;
    ASSERT_EQ(rules.size(), 3U);
    EXPECT_EQ(rules[0].kind, PresenceRule::Kind::required);
    EXPECT_THAT(rules[0].items, ElementsAre("A", "B"));
    EXPECT_THAT(rules[0].when, ElementsAre(Condition{"010", {1}}));
    EXPECT_EQ(rules[0].clause, "5.2");
    EXPECT_FALSE(rules[0].advisory);
    EXPECT_EQ(rules[1].kind, PresenceRule::Kind::forbidden);
    EXPECT_THAT(rules[2].when, ElementsAre(Condition{"010", {2}}));
    EXPECT_TRUE(rules[2].advisory);
}

TEST(Notation, TakesAByteOrderMarkCarriageReturnsAndTabs) {
    const Definition definition = parse_definition(
        "\xEF\xBB\xBFnotation 1\r\ncategory 7\r\nedition 1.10\r\n010\tgroup \r\n\tA\tu8\r\nuap 010",
        "t.def");
    EXPECT_EQ(definition.version, (Version{1, 10}));
    EXPECT_THAT(part_names_of(definition.items.at(0)), ElementsAre("A"));
}

TEST(Notation, PointsAtTheFault) {
    EXPECT_EQ(refusal_of_body("010 u8 @tiem"),
              "t.def:3:9: unknown role 'tiem'; did you mean 'time'?\n  010 u8 @tiem\n          ^");
}

TEST(Notation, RefusesFaultyStatements) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"010 gruop\n  A u8", "3:5: unknown type 'gruop'; did you mean 'group'?"},
        {"010 u0", "3:5: a field has from 1 to 65535 bits"},
        {"010 u99999999999", "3:5: a field has from 1 to 65535 bits"},
        {"010 u8 metres", "3:8: unknown attribute 'metres'"},
        {"010 u8 \"open", "3:8: this quote is never closed"},
        {"010 u8 lsb 1/0", "3:12: expected an exact number"},
        {"010 u8 lsb 2^62*2", "3:12: expected an exact number"},
        {"010 u8 [°] lsb x", "3:16: expected an exact number"},
        {"010\u00A0u8", "3:1: expected a name"},
        {"010 u8 [\xB0]", "3: this line is not UTF-8"},
        {"010 u8 lsb 0", "3:8: the LSB must be above zero"},
        {"010 u8 lsb 1,5", "3:13: expected an attribute, found ','"},
        {"010 raw8 lsb 2", "3:10: only a number"},
        {"010 raw8 fixed 256", "3:10: this value does not fit 8 bits"},
        {"010 raw8 {a | b}", "3:11: only a field of a code type"},
        {"010 code8", "3:1: this field has no codes"},
        {"010 code1 {a | b | c}", "3:20: code 2 does not fit 1 bits"},
        {"010 code8 {1: a | 0..3: b}", "3:19: this code is already in the table"},
        {"010 code8 {3..1: a}", "3:12: this range ends before it starts"},
        {"010 group", "3:1: expected its parts"},
        {"010 group @time\n  A u8", "3:11: this belongs on a single field"},
        {"010 group\n  A u7\n  fx", "5:3: only an extended item has FX bits"},
        {"010 group\n  A u4\n  A u4", "5:3: A is already defined"},
        {"010 group\n    A u4\n  B u4", "5:3: the indentation matches none"},
        {"010 u8\n  A u4", "4:3: this line is indented"},
        {"010 choice\n  when 1 u8", "3:1: a choice names the fields"},
        {"010 u8\n010 u8", "4:1: 010 is already defined"},
        {"010 u8\nchagne 010 lsb 2", "4:1: unknown statement 'chagne'; did you mean 'change'?"},
        {"010 u8\nchange 011 lsb 2", "4:8: CAT200 edition 1.0 has no 011"},
        {"010 u8\nuap 010", "5:1: this UAP is already defined"},
        {"shape u8 u16", "3:7: expected a lower-case name that is no keyword"},
        {"rules\n  table 010 = 1 2\n    A: M", "5:5: this row has 1 cells, and the table 2"},
        {"rules\n  table 010 = 1\n    A: 0", "5:8: expected M, O or X"},
        {"rules\n  require 010 if 020", "4:15: expected when, unless"},
    };
    for (const auto& [body, message] : cases) {
        EXPECT_THAT(refusal_of_body(body), HasSubstr("t.def:" + message)) << body;
    }
}

TEST(Notation, RefusesFaultyHeadersAndWhatIsNoText) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "t.def:1:1: the text ends before its 'category' line"},
        {"notation 2", "t.def:1:10: this Northmark reads notation 1 only"},
        {"category 256", "t.def:1:10: expected a category from 0 to 255"},
        {"category 1\nedition one", "t.def:2:9: expected an edition"},
        {"category 1\nedition 1.0\n010 u8", "t.def:2:1: this edition has no 'uap'"},
        {"category 1\nedition 1.5 from 1.4", "t.def:2:1: this text builds on another edition"},
        {"category 1\nexpansion 1.0\n010 u8", "t.def:2:1: an expansion defines the item RE"},
        {"\n\x0a\x01\x0d\x80", "t.def:3: a control character"},
        {std::string(5000, 'x'), "t.def:1: a line may not be longer"},
        {std::string(3'000'000, '\n'), "t.def: a definition may not be larger"},
    };
    for (const auto& [text, message] : cases) {
        EXPECT_THAT(refusal_of_text(text), HasSubstr(message));
    }
}

TEST(Notation, BoundsNestingAndWhatShapesExpandTo) {
    std::string nested = "010 ";
    std::string doubling = "shape a0 group\n  A u8\n";
    for (int level = 1; level < 15; ++level) {
        nested += "repeated repeated ";
        doubling += "shape a" + std::to_string(level) + " group\n";
        for (const char* name : {"  A a", "  B a", "  C a"}) {
            doubling += name + std::to_string(level - 1) + '\n';
        }
    }
    EXPECT_THAT(refusal_of_body(nested + "u8"), HasSubstr("may not nest more than 16 deep"));
    EXPECT_THAT(refusal_of_body(doubling), HasSubstr("over 50000 fields and codes"));
}

/// `line` that many times, with its number in the place of '%'.
std::string numbered_lines(int count, const std::string& line) {
    std::string lines;
    for (int number = 0; number < count; ++number) {
        const std::size_t mark = line.find('%');
        lines += mark == std::string::npos
                     ? line
                     : std::string(line).replace(mark, 1, std::to_string(number));
    }
    return lines;
}

TEST(Notation, BoundsAllThatASmallTextCouldMultiply) {
    const std::string long_title = "shape a u8 \"" + std::string(4000, 't') + "\"\n";
    const std::string table = "010 code16\n" + numbered_lines(500, "  %: a\n");
    const std::vector<std::pair<std::string, std::string>> cases{
        {std::string(65, 'A') + " u8", "a name may not be longer than 64"},
        {long_title + numbered_lines(1300, "shape b a\n"), "over 50000 fields"},
        {table + numbered_lines(100, "change 010 {1: b}\n"), "over 50000 fields"},
        {"010 u8\n" + numbered_lines(1025, "change 010 lsb 2\n"), "more than 1024 changes"},
        {"010 group\n" + numbered_lines(1025, "  spare 8\n"), "more than 1024 parts"},
        {"rules\n" + numbered_lines(1025, "  require 010\n"), "more than 1024 presence rules"},
        {"rules\n  table 010 = 1\n" + numbered_lines(300, "    A%: M\n"), "more than 256 items"},
        {numbered_lines(65, "uap a% when 010 = 1\n  010\n"), "more than 64 UAPs"},
    };
    for (const auto& [body, message] : cases) {
        EXPECT_THAT(refusal_of_body(body), HasSubstr(message));
    }
    EXPECT_THAT(refusal_of_text("asterix 200 \"T\"\nedition 1.0\nuaps\n variations\n" +
                                numbered_lines(65, "  a%\n")),
                HasSubstr("more than 64 UAPs"));
}

TEST(Notation, PutsTheCaretRightAfterTabsAndAByteOrderMark) {
    EXPECT_THAT(refusal_of_body("010 group\n\tA\tu0"), ::testing::EndsWith("\n   A u0\n     ^"));
    EXPECT_THAT(refusal_of_text("\xEF\xBB\xBF"
                                "category x"),
                ::testing::EndsWith("\n  category x\n           ^"));
}

TEST(UpstreamNotation, PassesOverNothingButProse) {
    const std::string head = "asterix 200 \"T\"\nedition 1.0";
    for (const char* rest : {"\n  items", "\ndate 2030-01-01\n  items"}) {
        EXPECT_THAT(refusal_of_text(head + rest), HasSubstr("this line is indented"));
    }
    for (const char* rest : {" draft", "\nuap 010"}) {
        EXPECT_THAT(refusal_of_text(head + rest), HasSubstr("expected the end of the line"));
    }
}

TEST(UpstreamNotation, TrimsAUnit) {
    const Definition definition = parse_definition(
        "ref 200 \"T\"\nedition 1.0\nelement 8\n  unsigned quantity 1 \" m \"\n", "t.ast");
    EXPECT_EQ(definition.items.at(0).unit, "m");
}

TEST(UpstreamNotation, PointsAtTheFault) {
    const std::string head = "asterix 200 \"T\"\nedition 1.0\nitems\n    010 \"A\"\n";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "4:5: expected its layout"},
        {"        elephant 8", "5:9: expected element, group"},
        {"        element 8\n            signed quantity 1/0 \"m\"",
         "6:29: expected an exact number"},
        {"        element 1\n            table\n                2: Two",
         "7:17: code 2 does not fit"},
        {"        explicit\nuaps\n variations\n  a\n  b\n case 010\n  0: a",
         "9:3: no line under 'case' selects"},
        {"        repetitive 2", "5:20: expected 'fx' or '1'"},
        {"        element 8\n            raw", "2:1: this edition has no 'uap'"},
    };
    for (const auto& [body, message] : cases) {
        EXPECT_THAT(refusal_of_text(head + body), HasSubstr("t.def:" + message)) << body;
    }
}

}  // namespace
}  // namespace northmark
