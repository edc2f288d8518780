#include "harness/compare/decoders/comparison.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "harness/records/record_loop.hpp"
#include "harness/specs/edition_lookup.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"
#include "harness/values/json_format.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// CAT010 with SAC/SIC 0/7, I010/202 of 4 and -1 m/s, and Mode 3/A 0017.
constexpr std::string_view surface_block = "0a 000d 8148 0007 0010fffc 000f";

std::string surface_line(std::string_view velocity,
                         std::string_view keys = R"("packet":1,"cat":10,)") {
    return '{' + std::string(keys) + R"("items":{"010":{"SAC":0,"SIC":7},"202":)" +
           std::string(velocity) + R"(,"060":{"V":0,"G":0,"L":0,"MODE3A":"0017"}}})" + '\n';
}

constexpr std::string_view right_velocity = R"({"VX":4.0,"VY":-1})";

DecoderComparison compare_blocks(const std::vector<std::string_view>& blocks,
                                 std::string_view printed, const DecoderOptions& options = {}) {
    static const Catalog catalog;
    std::vector<Buffer> payloads;
    std::transform(blocks.begin(), blocks.end(), std::back_inserter(payloads), testing::octets);
    testing::PacketList sent(payloads);
    Editions editions(catalog);
    return compare_decoder(sent, editions, printed, options);
}

std::vector<std::string> messages_of(const DecoderComparison& comparison) {
    std::vector<std::string> messages;
    for (const Disagreement& found : comparison.disagreements) {
        messages.push_back(found.message());
    }
    return messages;
}

TEST(DecoderComparison, CountsWhatAgrees) {
    const DecoderComparison comparison =
        compare_blocks({surface_block}, surface_line(right_velocity));
    EXPECT_TRUE(comparison.agrees());
    EXPECT_EQ(comparison.records, 1U);
    EXPECT_EQ(comparison.values, 8U);
}

TEST(DecoderComparison, NamesThePathAndBothValues) {
    const std::vector<std::pair<std::string_view, std::string>> cases{
        {R"({"VX":1,"VY":-1})", "I010/202/VX (1.1): sent 4, printed 1 in packet 1"},
        {R"({"VX":4.125,"VY":-1})", "I010/202/VX (1.1): sent 4, printed 4.125 in packet 1"},
        {R"({"VX":"nan","VY":-1})", "I010/202/VX (1.1): sent 4, printed nan in packet 1"},
        {R"({"VX":4})", "I010/202/VY (1.1): sent -1, printed nothing in packet 1"},
        {R"({"VX":4,"VY":-1,"VZ":2})", "I010/202/VZ (1.1): sent nothing, printed 2 in packet 1"},
    };
    for (const auto& [velocity, message] : cases) {
        const DecoderComparison comparison =
            compare_blocks({surface_block}, surface_line(velocity));
        EXPECT_THAT(messages_of(comparison), ElementsAre(message));
        EXPECT_FALSE(comparison.agrees());
    }
}

TEST(DecoderComparison, HonoursToleranceIgnoredPathsAndOtherNames) {
    const auto agrees = [](std::string_view velocity, const DecoderOptions& options) {
        return compare_blocks({surface_block}, surface_line(velocity), options).agrees();
    };
    EXPECT_TRUE(agrees(R"({"VX":4.1,"VY":-1})", {}));
    EXPECT_TRUE(agrees(R"({"VX":5,"VY":-1})", {.tolerances = {{"I010/202", 1}}}));
    EXPECT_FALSE(
        agrees(R"({"VX":5,"VY":-1})", {.tolerances = {{"I010/202", 1}, {"I010/202/VX", 0.5}}}));
    EXPECT_TRUE(agrees(R"({"VX":9})", {.ignored = {"I010/202"}}));
    EXPECT_FALSE(agrees(R"({"VX":9})", {.ignored = {"I010/20"}}));
    EXPECT_TRUE(agrees(R"({"EAST":4,"VY":-1})", {.renamed = {{"I010/202/EAST", "I010/202/VX"}}}));
}

TEST(DecoderComparison, PairsRecordsByPacketOrElseInOrder) {
    const std::string second = surface_line(right_velocity, R"("packet":2,)");
    EXPECT_THAT(messages_of(compare_blocks({surface_block, surface_block}, second + second)),
                ElementsAre("CAT010 (1.1): sent a record, printed nothing in packet 1",
                            "record: sent nothing, printed a record in packet 2"));

    const std::string unnumbered = surface_line(right_velocity, "");
    EXPECT_TRUE(compare_blocks({surface_block, surface_block}, unnumbered + unnumbered).agrees());
    EXPECT_THAT(
        messages_of(compare_blocks({surface_block}, surface_line(right_velocity, R"("cat":11,)"))),
        ElementsAre("CAT010 (1.1): sent a record, printed one of CAT011 in packet 1"));
}

TEST(DecoderComparison, NeverAgreesWithoutAValue) {
    EXPECT_FALSE(compare_blocks({}, "").agrees());
    EXPECT_FALSE(compare_blocks({surface_block}, "").agrees());
    EXPECT_FALSE(compare_blocks({surface_block}, surface_line(right_velocity),
                                {.admits = [](const Record&) { return false; }})
                     .agrees());
}

TEST(DecoderComparison, SaysWhereTheTextIsUnreadable) {
    const std::vector<int> many_values(20'001);
    const std::vector<std::pair<std::string, std::string>> cases{
        {R"({"items":{")" + std::string(2049, 'k') + R"(":1}})",
         "line 2: a path is longer than 2,048 characters"},
        {fmt::format(R"({{"items":{{"k":[{}]}}}})", fmt::join(many_values, ",")),
         "line 2: a record has more than 20,000 values"},
        {"Segmentation fault", "line 2: expected a JSON object"},
        {R"({"items":{"010":"})", "line 2: the text ends inside an object"},
        {R"({"cat":10})", "line 2: expected an object under \"items\""},
    };
    for (const auto& [tail, cause] : cases) {
        const DecoderComparison comparison =
            compare_blocks({surface_block}, surface_line(right_velocity) + tail);
        EXPECT_EQ(comparison.unreadable, cause);
        EXPECT_EQ(comparison.values, 8U);
        EXPECT_FALSE(comparison.agrees());
    }
}

TEST(DecoderComparison, TakesAnExpansionFieldLeftAsHex) {
    constexpr std::string_view block = "15 000f 81010101010104 0102 03 10 07";
    const auto line = [](const std::string& field) {
        return R"({"items":{"010":{"SAC":1,"SIC":2},"RE":)" + field + "}}";
    };
    EXPECT_TRUE(compare_blocks({block}, line(R"({"GAO":7})")).agrees());
    EXPECT_TRUE(compare_blocks({block}, line(R"("1007")")).agrees());
    EXPECT_FALSE(compare_blocks({block}, line(R"("1008")")).agrees());
}

TEST(DecoderComparison, ReadsNumbersAsTsharkSpellsThem) {
    constexpr std::string_view printed = R"([{"_source": {"layers": {"frame": {"frame.number": "1"},
        "asterix": {"asterix.category": "10", "asterix.message": {"asterix.fspec": "",
            "asterix.010_V1_1_010": {"asterix.010_V1_1_010_SAC": "0x00", "asterix.010_V1_1_010_SIC": "0x07"},
            "asterix.010_202": {"asterix.010_202_VX": "1", "asterix.010_202_VY": "-1"},
            "asterix.010_060": {"asterix.010_060_V": "0", "asterix.010_060_G": "0",
                                "asterix.010_060_L": "0", "asterix.010_060_MODE3A": "15"}}}}}}])";
    EXPECT_THAT(
        messages_of(compare_blocks({surface_block}, printed, {.format = DecoderFormat::tshark})),
        ElementsAre(HasSubstr("I010/202/VX (1.1): sent 4, printed 1")));
}

TEST(DecoderComparison, AgreesWithOurOwnJsonForEveryEdition) {
    const Catalog catalog;
    std::mt19937_64 random(1);
    for (const Edition* edition : every_edition(catalog)) {
        Editions editions(catalog, {{.category = edition->category(),
                                     .version = edition->version(),
                                     .expansion = edition->definition().expansion}});
        RecordBuilder builder(*edition);
        random_record(builder, random, {.values = RandomOptions::Values::any, .density = 1});
        Buffer payload;
        ASSERT_FALSE(builder.append_block_to(payload));
        std::string printed;
        for_each_record({.payload = payload}, editions, [&](const Record& record) {
            printed = R"({"items":)" + JsonFormat::items(record) + '}';
        });

        testing::PacketList sent({payload});
        const DecoderComparison comparison = compare_decoder(sent, editions, printed, {});
        EXPECT_THAT(messages_of(comparison), IsEmpty());
        EXPECT_TRUE(comparison.agrees()) << to_string(*edition);
    }
}

}  // namespace
}  // namespace northmark
