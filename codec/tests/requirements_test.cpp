#include <sstream>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/support/testing/editions.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_builder.hpp"
#include "northmark/codec/requirement.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {

namespace {

using ::testing::HasSubstr;

const std::string items = R"(category 230
edition 1.0
010 data-source
020 group
  VALID flag
  spare 7
  SPEED u8 [kt] <= 100 valid-if VALID = 1
030 repeated u8
040 s16 lsb 1/4 >= -10 <= 10 marker 0x7FFF
050 ascii32
060 extended
  A u7
  fx
  B u7
  fx
uap 010 020 030 040 050 060
requirements "ICD 1"
)";

/// The ids of the rules that a record breaks under one more rule. The record is hex, from its
/// FSPEC.
std::string broken_under(const std::string& rule, const std::string& record) {
    Catalog catalog;
    catalog.add(items + "  wanted shall \"4.1\" \"It holds.\"\n    " + rule, "t.def");
    Buffer block = testing::octets("e60000" + record);
    block[2] = static_cast<std::byte>(block.size());
    std::vector<Fault> faults;
    check_block(*catalog.newest(Category{230}), Block{block}, faults);
    std::string ids;
    for (const Fault& fault : faults) {
        ids += std::string(info(fault.rule).id) +
               (fault.requirement != nullptr ? ' ' + fault.requirement->id : "");
    }
    return ids;
}

TEST(Requirements, EachKindOfRuleFiresOnItsFaultAndNotOnTheTwin) {
    const std::vector<std::array<std::string, 4>> cases{
        {"require 040 when 030 = 33", "a0 0102 02 0121", "a0 0102 02 0120", "presence.missing"},
        {"check (I030 != 0) as field.code", "a0 0102 02 0100", "a0 0102 02 0102", "field.code"},
        {"check any (I030 = 15)", "a0 0102 02 0102", "a0 0102 02 010f", "field.relation"},
        {"check (020/SPEED <= I040 * 4 + 1)", "d0 0102 8006 0004", "d0 0102 8005 0004",
         "field.relation"},
        {"check (abs(I040) < 2)", "90 0102 fff8", "90 0102 fff9", "field.relation"},
        {"check (bits(020/SPEED, 1, 2) = 1 3)", "c0 0102 8004", "c0 0102 8006", "field.relation"},
        {"check (I040 = pick(020/VALID, 1, 2))", "d0 0102 8000 0004", "d0 0102 8000 0008",
         "field.relation"},
        {"check (I040 = 1..2 or 020/VALID = 0)", "d0 0102 8000 0009", "d0 0102 0000 0009",
         "field.relation"},
        {R"(check (I050 matches "[A-Z]* *"))", "88 0102 41204220", "88 0102 41422020",
         "field.pattern"},
        {"trimmed 060", "84 0102 0300", "84 0102 0302", "presence.needless"},
        // What needs an absent value is not broken.
        {"check (I040 > 020/SPEED)", "d0 0102 8005 0004", "90 0102 0004", "field.relation"},
    };
    for (const auto& [rule, faulty, twin, id] : cases) {
        EXPECT_EQ(broken_under(rule, faulty), id + " 230-wanted") << rule;
        EXPECT_EQ(broken_under(rule, twin), "") << rule;
    }
}

TEST(Requirements, LimitsSpareMarkersAndValuesThatAreNotValid) {
    EXPECT_EQ(broken_under("by layout", "c0 0102 80ff"), "field.range 230-wanted");
    EXPECT_EQ(broken_under("by layout", "c0 0102 00ff"), "");
    EXPECT_EQ(broken_under("by layout", "90 0102 7ffe"), "field.range 230-wanted");
    EXPECT_EQ(broken_under("by layout", "90 0102 7fff"), "");
}

TEST(Requirements, ARuleOnRequestIsNotCheckedByItself) {
    EXPECT_EQ(broken_under("require 040", "80 0102"), "presence.missing 230-wanted");
    EXPECT_EQ(broken_under("require 040 on-request", "80 0102"), "");
}

TEST(Requirements, AFaultyRuleIsRefusedAtItsPlace) {
    std::string long_sum = "check (I040";
    for (int terms = 0; terms < 200; ++terms) {
        long_sum += " + 1";
    }
    for (const std::string& rule : std::vector<std::string>{
             "check (I999 = 1)", "check (I040 = )", "check (root(I040) = 1)", "check (I040 = 1",
             "by no.rule-", R"(check (I040 matches "[A"))", "keep (I040) per day",
             long_sum + " = 1)", "check " + std::string(500, '(') + "I040"}) {
        EXPECT_THAT([&] { broken_under(rule, "80 0102"); },
                    ::testing::ThrowsMessage<DefinitionError>(HasSubstr("t.def:19:")))
            << rule;
    }
}

}  // namespace

}  // namespace northmark
