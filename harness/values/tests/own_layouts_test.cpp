// JSON lines of layouts that no built-in edition has.
#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/values/json_encoder.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

/// A category with the selector 000 at FRN 1, the given item 010 at FRN 2, and RFS.
class OwnCategory {
public:
    explicit OwnCategory(const std::string& item) {
        catalog_.add("category 200\nedition 1.0\n000 u8\n010 " + item + "\nuap 000 010 RFS\n",
                     "own.def");
    }

    [[nodiscard]] std::string decoded(const std::string& record) const {
        const Buffer block = block_around(200, record);
        TextBuffer out;
        JsonFormat().write({}, first_record(*catalog_.newest(Category{200}), block), out);
        return std::string(out.text());
    }

    [[nodiscard]] std::string encoded(const std::string& line) const {
        std::string record;
        const Editions editions(catalog_);
        JsonEncoder encoder(editions, [&](const Packet& packet) {
            record = to_hex(packet.payload.subspan(block_header_size));
        });
        encoder.add(line);
        encoder.finish();
        return record;
    }

private:
    Catalog catalog_;
};

constexpr const char* number_or_text = "choice on 000\n when 1 u16 lsb 1/2\n otherwise ascii16";

TEST(OwnLayoutsAsJson, AStringGoesToTheLayoutThatShowsOne) {
    const std::vector<std::array<std::string, 3>> cases{
        {"explicit explicit", "400302ab", R"({"010":"ab"})"},
        {"explicit explicit ascii16", "4004034142", R"({"010":"AB"})"},
        {std::string("explicit ") + number_or_text, "c000034142", R"({"000":0,"010":"AB"})"},
        {std::string("explicit ") + number_or_text, "c001030003", R"({"000":1,"010":1.5})"},
        {"explicit u16", "4002ab", R"({"010":"ab"})"},
        {"explicit group\n A u32\n B u8", "4002ab", R"({"010":"ab"})"},
    };
    for (const auto& [item, record, items] : cases) {
        const OwnCategory category(item);
        EXPECT_THAT(category.decoded(record), HasSubstr(R"("items":)" + items + "}\n"));
        EXPECT_EQ(category.encoded(R"({"cat":200,"items":)" + items + '}'), record) << item;
    }
}

TEST(OwnLayoutsAsJson, ContentThatDoesNotFollowATextLayoutKeepsItsOctets) {
    const OwnCategory category("explicit ascii16");
    for (const std::string record : {"4002ab", "4004abcdef"}) {
        const std::string line = category.decoded(record);
        EXPECT_THAT(line, HasSubstr(R"("octets":")" + record));
        EXPECT_EQ(category.encoded(line), record);
    }
    EXPECT_EQ(category.encoded(R"({"cat":200,"items":{"010":"AB"},"octets":"4002ab"})"),
              "40034142");
}

TEST(OwnLayoutsAsJson, AChoiceInRfsKeepsItsOctetsOrIsRefused) {
    const OwnCategory category(number_or_text);
    const std::string line = category.decoded("a00101020003");
    EXPECT_THAT(line, HasSubstr(R"("RFS":[{"010":1.5}])"));
    EXPECT_EQ(category.encoded(line), "a00101020003");
    EXPECT_THAT([&] { return category.encoded(R"({"cat":200,"items":{"RFS":[{"010":3}]}})"); },
                ::testing::ThrowsMessage<Error>(HasSubstr("it depends on I200/000")));
}

TEST(OwnLayoutsAsJson, AnEditOfTheLastDigitOfAWideNumberWinsOverTheOctets) {
    const OwnCategory category("group\n spare 2\n N u62");
    std::string line = category.decoded("40ffffffffffffffff");
    EXPECT_EQ(category.encoded(line), "40ffffffffffffffff");
    line.replace(line.find("7903"), 4, "7902");
    EXPECT_EQ(category.encoded(line), "403ffffffffffffffe");
}

}  // namespace
}  // namespace northmark::testing
