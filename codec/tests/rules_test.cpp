#include <ranges>
#include <set>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/check.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

std::vector<Fault> faults_in_datagram(const Buffer& payload, std::string_view version = "") {
    std::vector<Fault> faults;
    BlockReader blocks(payload);
    while (const auto block = blocks.next()) {
        if (built_in_catalog().newest(block->category()) == nullptr) {
            faults.push_back(unknown_category(*block));
        } else {
            check_block(built_in(number_of(block->category()), version), *block, faults);
        }
    }
    if (const auto fault = blocks.fault()) {
        faults.push_back(*fault);
    }
    return faults;
}

std::vector<std::string> findings_in(const Buffer& payload, std::string_view version = "") {
    std::vector<std::string> lines;
    for (const Fault& fault : faults_in_datagram(payload, version)) {
        lines.push_back(std::string(info(fault.rule).id) + '@' + std::to_string(fault.offset) +
                        ' ' + std::string(fault.path()) + ": " + explain(fault).message());
    }
    return lines;
}

/// A record that breaks one rule, and its twin that breaks none.
struct RuleCase {
    unsigned category;
    const char* faulty;
    const char* clean;
    const char* finding;
};

// The CAT010 records are a start of update cycle (d0 ...) or a target report (f0 ...).
constexpr std::array rule_cases = std::to_array<RuleCase>({
    {10, "", "d0 0007 02 001000", "block.empty@0 : expected at least one record, found none"},
    {16, "b0 0107 01 001000 b0 0107 01 001000", "b0 0107 01 001000",
     "block.records@10 : expected one record a block, found a second one"},
    {10, "00", "d0 0007 02 001000",
     "fspec.empty@3 : expected an FSPEC that announces an item, found none announced"},
    {10, "d1010108 0007 02 001000", "d1010104 0007 02 001000 01",
     "fspec.spare@6 : expected only FRNs of the UAP, found FRN 26"},
    {10, "d1010101010101010101 80 0007 02 001000", "d0 0007 02 001000",
     "fspec.spare@12 : expected only FRNs of the UAP, found FRN 64"},
    {10, "d100 0007 02 001000", "d0 0007 02 001000",
     "fspec.padding@4 : expected an FSPEC that ends with its last item, found a trailing zero "
     "octet"},
    {1, "a0 0102 10002000", "e0 0102 20 10002000",
     "uap.selector@3 I001/020/TYP: expected I001/020/TYP to pick a UAP, found none"},
    {7, "a0 0102 09", "f8 0102 0103 00 001000 0001",
     "uap.selector@6 I007/410: expected I007/410 to pick a UAP, found the value 9"},
    {1, "c10102 0102 20 01 14 01", "c10102 0102 20 01 03 10002000",
     "rfs.invalid@10 I001/RFS: expected the FRN of a standard item, found FRN 20"},
    {1, "c10102 0102 20 01 00", "c10102 0102 20 01 03 10002000",
     "rfs.invalid@10 I001/RFS: expected the FRN of a standard item, found FRN 0"},
    {1, "c10102 0102 20 02 03 10002000", "c10102 0102 20 01 03 10002000",
     "item.truncated@9 I001/RFS: expected at least 7 octets, found 6 octets left in the block"},
    {1, "c10102 0102 20 02 03 10002000 04 1000", "c10102 0102 20 02 03 10002000 04 0000",
     "field.spare@16 I001/070: expected zero in the 1-bit spare, found 0x1"},
    {1, "e10102 0102 20 10002000 00", "e0 0102 20 10002000",
     "item.repetition@13 I001/RFS: expected at least one repetition, found REP 0"},
    {10, "d0 0007 02 0010", "d0 0007 02 001000",
     "item.truncated@7 I010/140: expected at least 3 octets, found 2 octets left in the block"},
    {10, "d1", "d0 0007 02 001000",
     "item.truncated@3 : expected at least 2 octets of FSPEC, found 1 octet left in the block"},
    {10, "f0 0007 01 e10101ff00 001000", "f0 0007 01 e10100 001000",
     "item.extent@9 I010/020: expected FX clear in part 3, the last, found FX set, and 2 octets "
     "more"},
    {11, "d110 0007 01 001000 20", "d110 0007 01 001000 40 3c6dd1",
     "item.subfield@11 I011/380: expected only defined subfields, found subfield 3"},
    {10, "d1010104 0007 02 001000 00", "d1010104 0007 02 001000 01",
     "item.length@13 I010/SP: expected a length of 1 or more, as it counts itself, found 0"},
    {62, "910d010104 0102 001000 0001 00 04 10 00 ff 00", "910d010104 0102 001000 0001 00 03 10 00",
     "item.length@16 I062/RE: expected the length 3, as the content takes, found 4"},
    {62, "910d010104 0102 001000 0001 00 02 10", "910d010104 0102 001000 0001 00 01",
     "item.length@16 I062/RE: expected content that follows the layout, found other content, with "
     "the length 2"},
    {62, "910d010104 0102 001000 0001 00 02 01", "910d010104 0102 001000 0001 00 02 00",
     "item.subfield@17 I062/RE: expected only defined subfields, found subfield 8"},
    {10, "f10180 0007 01 e0 001000 00", "f10180 0007 01 e0 001000 01 0000000000000040",
     "item.repetition@13 I010/250: expected at least one repetition, found REP 0"},
    {10, "f1010110 0007 01 e0 001000 007d", "f1010110 0007 01 e0 001000 847c",
     "field.range@15 I010/210/AY: expected -31 to 31 m/s², found 31.25 m/s²"},
    {10, "f1010110 0007 01 e0 001000 8300", "f1010110 0007 01 e0 001000 8400",
     "field.range@14 I010/210/AX: expected -31 to 31 m/s², found -31.25 m/s²"},
    {10, "d0 0007 02 a8c000", "d0 0007 02 a8bfff",
     "field.range@7 I010/140: expected 0 to under 86400 s, found 86400 s"},
    {16, "b8 0107 01 001000 01", "b8 0107 01 001000 02",
     "field.range@10 I016/200: expected over 1 to 255 s, found 1 s"},
    {10, "f10140 0007 01 e0 001000 11", "f10140 0007 01 e0 001000 10",
     "field.code@13 I010/300: expected one of 0-16, found 17"},
    {1, "e102 0102 20 10002000 7e", "e102 0102 20 10002000 fe",
     "field.code@12 I001/030: expected one of 0-7, 64-127, found 63"},
    {10, "f120 0007 01 e0 001000 8001", "f120 0007 01 e0 001000 0fff",
     "field.spare@12 I010/161: expected zero in the 4-bit spare, found 0x8"},
    {10, "f102 0007 01 e0 001000 00 040820820820", "f102 0007 01 e0 001000 00 05ac39820820",
     "field.charset@13 I010/245/CHR: expected A-Z, 0-9 or space, found the code 0 as character 2"},
    {11, "d110 0007 01 001000 01 80 41330730", "d110 0007 01 001000 01 80 41333230",
     "field.charset@13 I011/380/ACT: expected printable ASCII, found the code 7 as character 3"},
    {10, "d0 0107 02 001000", "d0 0007 02 001000",
     "field.fixed@4 I010/010/SAC: expected 0, found 1"},
    {10, "f0 0007 09 e0 001000", "f0 0007 01 e0 001000",
     "message.type@6 I010/000: expected one of 1-4, found 9"},
    {10, "d0 0007 03 001000", "d10104 0007 03 001000 00",
     "presence.missing@3 I010/550: expected I010/550 when I010/000 is 3, found none"},
    {1, "60 20 10002000", "e0 0102 20 10002000 60 20 10002000",
     "presence.missing@3 I001/010: expected I001/010 in a block's first record, found none"},
    {1, "e0 0102 a0 0001", "e104 0102 a0 0001 0180",
     "presence.missing@3 I001/040: expected I001/040 or I001/042 under the track UAP when "
     "I001/170/TRE is not 1, found none"},
    {10, "f0 0007 02 e0 001000", "d0 0007 02 001000",
     "presence.forbidden@7 I010/020: expected no I010/020 when I010/000 is 2, found it "
     "present"},
    {16, "b180 0107 01 001000 0010", "b380 0107 01 001000 0000000000000000 0010",
     "presence.together@11 I016/405: expected I016/400 when I016/405 is present, found none"},
    {1, "f0 0102 20 10002000 a123", "f0 0102 20 10002000 2123",
     "field.relation@11 I001/070/L: expected 070/L = 0 or 070/V = 0 and 070/G = 0 in every record, "
     "found I001/070/L = 1"},
    {62, "910d02 0102 001000 0001 00 02 6564646d", "910d02 0102 001000 0001 00 02 4544444d",
     R"(field.pattern@15 I062/390/DEP: expected 390/DEP matches "[A-Z]*" in every record, found I062/390/DEP = "eddm")"},
    {1, "e108 0102 20 10002000 c1230000", "e108 0102 20 10002000 c1230001",
     "presence.needless@12 I001/100: expected I001/100 only when it is not zero, found all zeros"},
});

TEST(Rules, FireOnTheFaultAndNotOnItsTwin) {
    for (const RuleCase& each : rule_cases) {
        EXPECT_THAT(findings_in(block_around(each.category, each.faulty)),
                    ElementsAre(each.finding));
        EXPECT_THAT(findings_in(block_around(each.category, each.clean)), IsEmpty()) << each.clean;
    }
}

TEST(Rules, EveryRuleOfARecordHasACase) {
    std::set<std::string_view> ids{"block.length", "category.unknown"};
    for (const std::string_view finding : rule_cases | std::views::transform(&RuleCase::finding)) {
        ids.insert(finding.substr(0, finding.find('@')));
    }
    EXPECT_EQ(ids.size(), record_rules().size());
}

TEST(Rules, BlockLengthsMustAddUpToTheDatagram) {
    EXPECT_THAT(findings_in(octets("0a000ad0000702001000 0a000ad0000702001000")), IsEmpty());
    EXPECT_THAT(findings_in(octets("0a0002")),
                ElementsAre("block.length@1 : expected a LEN of 3 or more, found LEN 2"));
    EXPECT_THAT(
        findings_in(octets("0a000bd0000702001000")),
        ElementsAre("block.length@1 : expected a LEN within the 10 octets left, found LEN 11"));
    EXPECT_THAT(findings_in(octets("0a000ad0000702001000 0a00")),
                ElementsAre("block.length@10 : expected another block or the end, found 2 octets "
                            "left over"));
}

TEST(Rules, CheckingGoesOnAfterAnUnknownOrBrokenBlock) {
    EXPECT_THAT(
        findings_in(octets("030004ff 0a000b00d0000702001000 0a000ad0010702001000")),
        ElementsAre("category.unknown@0 : expected a category with a definition, found CAT003",
                    ::testing::StartsWith("fspec.empty@7"),
                    ::testing::StartsWith("field.fixed@19")));
}

TEST(Rules, RecordsGoOnAfterUnknownParts) {
    const Buffer block = block_around(10, "f0 0007 01 e1010100 001000 d0 0007 02 001000");
    std::vector<Fault> faults;
    EXPECT_EQ(check_block(built_in(10), Block{block}, faults), 2U);
    EXPECT_EQ(faults.size(), 1U);
}

TEST(Rules, WhatIsUnconfirmedIsAWarning) {
    const std::vector<Fault> faults = faults_in_datagram(block_around(16, "a0 0107 01"));
    ASSERT_EQ(faults.size(), 1U);
    EXPECT_EQ(faults[0].rule, Rule::presence_missing);
    EXPECT_EQ(faults[0].severity(), Severity::warning);
    EXPECT_EQ(faults_in_datagram(block_around(10, "c0 0007 02")).at(0).severity(), Severity::error);
}

TEST(Rules, ACompoundMayBeLimitedToOneSubfield) {
    const std::string start = "e10104 0102 001000 00";
    EXPECT_THAT(findings_in(block_around(48, start + "80 0001")), IsEmpty());
    EXPECT_THAT(findings_in(block_around(48, start + "c0 0001 01 000100020003")),
                ElementsAre("presence.forbidden@12 I048/120: expected one subfield, found 2"));
}

TEST(Rules, TheFaultVectorsGiveTheirRuleAtItsOffset) {
    SKIP_WITHOUT_SHARED_DATA();
    std::istringstream lines(read_text(shared_path("vectors/faults.jsonl")));
    std::size_t count = 0;
    for (std::string line; std::getline(lines, line); ++count) {
        const auto vector = nlohmann::json::parse(line);
        const Buffer payload = octets(vector["hex"].get<std::string>());
        const auto is_expected = [&](const Fault& fault) {
            return info(fault.rule).id == vector["rule"].get<std::string>() &&
                   fault.offset == vector.value("offset", fault.offset);
        };
        EXPECT_TRUE(std::ranges::any_of(faults_in_datagram(payload), is_expected)) << line;
    }
    EXPECT_GT(count, 100U);
}

}  // namespace
}  // namespace northmark::testing
