#include <cmath>

#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/random_record.hpp"
#include "northmark/codec/record_template.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::testing {
namespace {

TEST(RecordTemplate, GivesBackTheOctetsOfRandomRecordsOfEveryEdition) {
    std::mt19937_64 random(1);
    for (const Edition* edition : all_built_in()) {
        RecordBuilder builder(*edition);
        random_record(builder, random, {RandomOptions::Values::any, 0.7});
        const Buffer block = block_from(builder);
        const Record record = first_record(*edition, block);
        const RecordTemplate shape(record);
        std::vector<double> numbers;
        std::vector<std::uint64_t> raws;
        for_each_value(record, [&](const Value& value) {
            if (std::ranges::count(shape.number_fields(), &value.field()) != 0) {
                numbers.push_back(value.number());
            } else if (std::ranges::count(shape.raw_fields(), &value.field()) != 0) {
                raws.push_back(value.raw());
            }
        });
        Buffer out;
        EXPECT_FALSE(shape.append_to(out, numbers, raws)) << to_string(*edition);
        EXPECT_EQ(to_hex(out), to_hex(record.octets())) << to_string(*edition);
    }
}

class SurfaceTemplate : public ::testing::Test {
protected:
    std::string refusal_of(const std::vector<double>& numbers, std::uint64_t callsign = 0) {
        Buffer out = octets("ff");
        const auto error = shape_.append_to(out, numbers, std::array{callsign});
        EXPECT_EQ(out, octets("ff"));
        return error ? error->message() : "";
    }

    /// I010/042 and I010/245.
    Buffer sample_ = block_around(10, "0302 1234 5678 40 041041041041");
    RecordTemplate shape_{first_record(built_in(10), sample_)};
};

TEST_F(SurfaceTemplate, RoundsNewValuesIntoTheSamplesShape) {
    Buffer out = octets("ff");
    const std::array<std::uint64_t, 1> callsign{0x082082082082};
    EXPECT_FALSE(shape_.append_to(out, std::array{-32768.4, 32766.5, 2.0}, callsign));
    EXPECT_EQ(out, octets("ff 0302 8000 7fff 80 082082082082"));
}

TEST_F(SurfaceTemplate, RefusesWhatDoesNotFitAndLeavesTheOutputAlone) {
    using ::testing::StartsWith;
    EXPECT_THAT(refusal_of({-32768.5, 0, 0}), StartsWith("I010/042/X: -32768.5 does not fit"));
    EXPECT_THAT(refusal_of({0, 32767.5, 0}), StartsWith("I010/042/Y: 32767.5 does not fit"));
    EXPECT_THAT(refusal_of({0, std::nan(""), 0}), StartsWith("I010/042/Y: "));
    EXPECT_THAT(refusal_of({0, 0, 1.5}), StartsWith("I010/245/STI: 1.5 is not a whole number"));
    EXPECT_THAT(refusal_of({0, 0, -1}), StartsWith("I010/245/STI: -1 does not fit"));
    EXPECT_THAT(refusal_of({0, 0, 0}, std::uint64_t{1} << 48), StartsWith("I010/245/CHR: the raw"));
    EXPECT_EQ(refusal_of({0, 0}), "the template takes 3 numbers and 1 raw values");
}

TEST(RecordTemplate, KeepsTheSelectorOfItsSample) {
    const Edition& edition = built_in(1);
    RecordBuilder builder(edition);
    const Buffer track = block_from(builder.set("020/TYP", 1).set("161", 7));
    const RecordTemplate shape(first_record(edition, track));
    EXPECT_THAT(shape.number_fields(), ::testing::Not(::testing::Contains(edition.uap_selector())));
    EXPECT_EQ(to_hex(shape.blank()), "60800000");
}

}  // namespace
}  // namespace northmark::testing
