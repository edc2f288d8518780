#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/values/json_encoder.hpp"
#include "harness/values/json_format.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string json_line(const Edition& edition, const Buffer& block, const RecordPlace& place = {}) {
    static JsonFormat format;
    TextBuffer out;
    format.write(place, first_record(edition, block), out);
    return std::string(out.text());
}

/// The hex of each packet, after its time in nanoseconds if it has one.
std::vector<std::string> encoded(const std::vector<std::string>& lines) {
    std::vector<std::string> packets;
    const Editions editions(built_in_catalog());
    JsonEncoder encoder(editions, [&](const Packet& packet) {
        const auto time = packet.time.value_or(CaptureTime{}).time_since_epoch().count();
        packets.push_back((packet.time ? std::to_string(time) + ' ' : "") + to_hex(packet.payload));
    });
    for (const std::string& line : lines) {
        encoder.add(line);
    }
    encoder.finish();
    return packets;
}

TEST(JsonLines, HaveTheDocumentedShape) {
    const RecordPlace place{0, 1, 1, CaptureTime{std::chrono::milliseconds{1'600'000'000'250}}};
    EXPECT_EQ(json_line(built_in(10), block_around(10, "d0 0007 02 001000"), place),
              R"({"packet":1,"block":1,"time":1600000000.25,"cat":10,"edition":"1.1",)"
              R"("items":{"010":{"SAC":0,"SIC":7},"000":2,"140":32.0}})"
              "\n");
}

TEST(JsonLines, TheValueVectorsDecodeAndEncode) {
    SKIP_WITHOUT_SHARED_DATA();
    std::istringstream lines(read_text(shared_path("vectors/values.jsonl")));
    std::size_t count = 0;
    for (std::string line; std::getline(lines, line); ++count) {
        const auto vector = nlohmann::json::parse(line);
        const auto hex = vector["hex"].get<std::string>();
        const Edition& edition = built_in(vector["cat"], vector["edition"].get<std::string>());
        const auto decoded = nlohmann::json::parse(json_line(edition, octets(hex)));
        EXPECT_EQ(decoded["items"], vector["items"]) << hex;
        EXPECT_THAT(encoded({line}), ElementsAre(hex));
    }
    EXPECT_GT(count, 100U);
}

TEST(JsonLines, GiveBackAnyRecordOfAnyEdition) {
    std::mt19937_64 random(7);
    for (const Edition* edition : all_built_in()) {
        RecordBuilder builder(*edition);
        for (int draw = 0; draw < 6; ++draw) {
            random_record(builder, random, {.values = RandomOptions::Values::any});
            const Buffer block = block_from(builder);
            const std::string line = json_line(*edition, block);
            ASSERT_THAT(line, ::testing::Not(HasSubstr("octets")));
            ASSERT_THAT(encoded({line}), ElementsAre(to_hex(block))) << line;
        }
    }
}

TEST(JsonLines, KeepSpareBitsAndPaddingUntilAValueIsEdited) {
    const Buffer block = block_around(10, "012100 f001");
    std::string line = json_line(built_in(10), block);
    EXPECT_THAT(line, HasSubstr(R"("items":{"161":{"TRK":1}},"octets":"012100f001"})"));
    EXPECT_THAT(encoded({line}), ElementsAre(to_hex(block)));
    line.replace(line.find("\"TRK\":1"), 7, "\"TRK\":2");
    EXPECT_THAT(encoded({line}), ElementsAre("0a000701200002"));
}

TEST(JsonLines, AreGroupedByPacketAndBlock) {
    const auto line = [](const std::string& keys, int type) {
        return '{' + keys + R"("cat":10,"items":{"000":)" + std::to_string(type) + "}}";
    };
    EXPECT_THAT(encoded({line(R"("packet":1,"block":1,)", 1), line(R"("packet":1,"block":1,)", 2),
                         line(R"("packet":1,"block":2,)", 3), "  ",
                         line(R"("packet":1,"block":2,"input":1,)", 4), line("", 1), line("", 2),
                         line(R"("time":1600000000.123456789,)", 3), line(R"("time":2,)", 4)}),
                ElementsAre("0a0007400140020a00054003", "0a00054004", "0a00054001", "0a00054002",
                            "1600000000123456789 0a00054003", "2000000000 0a00054004"));
}

TEST(JsonLines, MayHaveBeenThroughATable) {
    EXPECT_THAT(encoded({R"({"cat":10.0,"edition":null,"expansion":null,"items":{"000":1.0}})"}),
                ElementsAre("0a00054001"));
}

TEST(JsonLines, SelectorsMayFollowWhatDependsOnThem) {
    EXPECT_THAT(encoded({R"({"cat":62,"items":{"380":{"IAS":{"IAS":0.8,"IM":1}}}})"}),
                ElementsAre("3e00080110108320"));
}

TEST(JsonLines, MistakesNameThePathAndTheCause) {
    const std::vector<std::pair<std::string, std::string>> mistakes{
        {R"({"cat":10,"items":{"042":{"X":40000}}})", "I010/042/X: 40000 does not fit its 16 bits"},
        {R"({"cat":10,"items":{"042":{"Z":1}}})", "has no field 'I010/042/Z'; did you mean"},
        {R"({"cat":10,"items":{"042":{"X":1,"X":2}}})", "I010/042/X: it is given twice"},
        {R"({"cat":10,"items":{"000":1,"000":2}})", "item 000 is given twice"},
        {R"({"cat":10,"items":{"043":1}})", "CAT010 1.1 has no field '043'"},
        {R"({"cat":10,"items":{"042":1}})", "I010/042: it takes an object"},
        {R"({"cat":10,"items":{"280":{}}})", "I010/280: it takes an array"},
        {R"({"cat":10,"items":{"140":null}})", "I010/140: it takes a number"},
        {R"({"cat":10,"items":{"SP":{}}})", "I010/SP: it has no known layout"},
        {R"({"cat":11,"items":{"390":{"CSN":"€"}}})", "does not fit one octet"},
        {R"({"cat":1,"items":{"RFS":[{}]}})", "I001/RFS: each entry is an object with one item"},
        {R"({"cat":10,"items":{"000":1},"octets":"f"})", "\"octets\" takes"},
        {R"({"cat":10,"items":{"000":1},"time":-1})", "\"time\" takes the seconds since 1970"},
        {R"({"cat":10,"items":{"000":1},"packet":"a"})", "\"packet\" takes a number"},
        {R"({"cat":10,"edition":"9.9","items":{}})", "CAT010 has no edition '9.9'"},
        {R"({"cat":3,"items":{}})", "CAT003 has no definition"},
        {R"({"cat":256,"items":{}})", "\"cat\" takes a number up to 255"},
        {R"({"cat":10})", "the line has no \"items\""},
        {R"({"cat":10,})", "no valid JSON at column 11"},
        {R"({"cat":10,"items":{"000":1},"items":{}})", "\"items\" is given twice"},
        {"[", "each record must be on one line"},
        {"[]", "each line must be one JSON object"},
        {std::string(100, '['), "nests more than 64 deep"},
    };
    for (const auto& mistake : mistakes) {
        EXPECT_THAT([&] { encoded({mistake.first}); },
                    ::testing::ThrowsMessage<Error>(HasSubstr(mistake.second)));
    }
}

/// The octets or the refusal, and the faults.
std::string outcome_of(JsonEncoder& encoder, const std::string& line, std::string& packet) {
    try {
        const std::size_t faults = encoder.add(line).size();
        encoder.finish();
        return packet + ' ' + std::to_string(faults);
    } catch (const Error& error) {
        return error.what();
    }
}

TEST(JsonLines, EncodeAlikeWhetherOrNotALineOfTheirOutlineCameBefore) {
    const Editions editions(built_in_catalog());
    std::string packet;
    const auto keep = [&](const Packet& made) {
        packet = to_hex(made.payload) + format_time(made.time.value_or(CaptureTime{}));
    };
    const std::array<std::string_view, 14> replacements{
        "0",    "1",  "7", "9", "-", ".5", "e1",
        "e400", "00", "A", "f", " ", "\"", "99999999999999999"};
    std::mt19937_64 random(1);
    std::size_t accepted = 0;
    for (const Category category : built_in_catalog().categories()) {
        const Edition& edition = *built_in_catalog().newest(category);
        JsonEncoder practised(editions, keep);
        for (int records = 0; records < 4; ++records) {
            RecordBuilder builder(edition);
            random_record(builder, random, {.density = 0.15});
            Buffer block;
            if (builder.append_block_to(block)) {
                continue;
            }
            const std::string line =
                json_line(edition, block, {0, 1, 1, CaptureTime{Duration{1'500'000'000}}});
            std::string changed = line.substr(0, line.size() - 1);
            for (int changes = 0; changes < 20; ++changes) {
                JsonEncoder fresh(editions, keep);
                const std::string expected = outcome_of(fresh, changed, packet);
                ASSERT_EQ(outcome_of(practised, changed, packet), expected) << changed;
                accepted += expected.starts_with(packet) ? 1U : 0U;
                changed = line.substr(0, line.size() - 1);
                const std::size_t place =
                    changed.find_first_of("0123456789", random() % changed.size());
                changed.replace(std::min(place, changed.size()), random() % 2,
                                replacements[random() % replacements.size()]);
            }
        }
    }
    EXPECT_GT(accepted, 300U);
}

TEST(JsonLines, ShowTheFlagsOfEachRecordOfOneLayout) {
    for (const auto& [descriptor, shown] : {std::pair{"60", R"("TYP":3,"DCR":0,"CHN":0,"GBS":0)"},
                                            {"34", R"("TYP":1,"DCR":1,"CHN":0,"GBS":1)"},
                                            {"00", R"("TYP":0,"DCR":0,"CHN":0,"GBS":0)"}}) {
        EXPECT_THAT(json_line(built_in(10),
                              block_around(10, std::string("f0 0007 01") + descriptor + "001000")),
                    HasSubstr(shown));
    }
}

}  // namespace
}  // namespace northmark::testing
