#include <gmock/gmock.h>

#include "harness/check/profile/profile_checker.hpp"
#include "harness/support/error.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/record_builder.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class SampleProfile : public ::testing::Test {
protected:
    SampleProfile() {
        record_.set("010/SIC", 7).set("000", 1).set("020/TYP", 3).set("042/X", 2000);
        record_.set("170/TOM", 1);
    }

    template <typename Use>
    auto with_record(Use use) {
        Buffer block;
        EXPECT_FALSE(record_.append_block_to(block));
        RecordReader records(record_.edition(), Block{block, 100});
        return use(*records.next());
    }

    /// "rule path@offset: message" for each fault of the record.
    std::vector<std::string> faults() {
        std::vector<ProfileFault> found;
        with_record([&](const Record& record) { checker_.check(record, found); });
        std::vector<std::string> texts;
        texts.reserve(found.size());
        for (const ProfileFault& fault : found) {
            texts.push_back(std::string(info(fault.rule).id) + ' ' + fault.field->path + '@' +
                            std::to_string(fault.offset) + ": " +
                            explain(fault, profile_).message());
        }
        return texts;
    }

    Catalog catalog_;
    Profile profile_ = parse_profile(
        testing::read_text(testing::source_path("harness/check/profile/tests/format-1.yaml")),
        "site.yaml", catalog_);
    ProfileChecker checker_{profile_};
    RecordBuilder record_{*catalog_.newest(Category{10})};
};

TEST_F(SampleProfile, KeepsItsMeaning) {
    EXPECT_TRUE(profile_.allows(Category{21}));
    EXPECT_FALSE(profile_.allows(Category{48}));
    EXPECT_TRUE(profile_.allows(Category{10}, {0, 107}));
    EXPECT_FALSE(profile_.allows(Category{21}, {0, 107}));
    EXPECT_EQ(to_string(profile_.editions.at(1)), "21@20/219=2.4");
    EXPECT_EQ(profile_.thresholds.gap, 5);

    EXPECT_EQ(profile_.severity_of("stream.gap", Severity::warning), Severity::error);
    EXPECT_EQ(profile_.severity_of("stream.duplicate", Severity::warning), std::nullopt);
    EXPECT_EQ(profile_.severity_of("field.code", Severity::warning), Severity::warning);

    const Tolerance& tolerance = profile_.tolerances.at(0);
    EXPECT_EQ(tolerance.max_count, 100U);
    EXPECT_EQ(tolerance.max_rate, 0.005);
    EXPECT_EQ(tolerance.scope.category, Category{21});

    const Waiver& waiver = profile_.waivers.at(0);
    EXPECT_EQ(waiver.name, "field.range at I010/210 from 0/7 (site.yaml:28)");
    EXPECT_TRUE(waiver.scope.covers_path("I010/210/AY"));
    EXPECT_FALSE(waiver.scope.covers_path("I010/2100"));
    EXPECT_FALSE(waiver.scope.covers_sender(Category{10}, std::nullopt));
}

TEST_F(SampleProfile, ARecordWithinItPasses) {
    EXPECT_THAT(faults(), IsEmpty());
    EXPECT_TRUE(checker_.has_applied(profile_.site_rules[1].constraints[0]));
    EXPECT_FALSE(checker_.has_applied(profile_.site_rules[1].constraints[2]));
}

TEST_F(SampleProfile, RequiresAndForbidsUnderItsCondition) {
    record_.remove("170").set("170/CNF", 1).set("SP", "ab");
    EXPECT_THAT(faults(),
                ElementsAre("profile.missing I010/170/TOM@115: expected I010/170/TOM where "
                            "I010/000 == 1 (site.yaml:12), found none",
                            HasSubstr("profile.forbidden I010/SP@116")));
    record_.set("000", 2);
    EXPECT_THAT(faults(), IsEmpty());
}

TEST_F(SampleProfile, LimitsEachValueOfItsSource) {
    record_.set("042/X", -2001).set("020/TYP", 2).set("280/DRHO", 50, 0).set("280/DRHO", 51, 1);
    EXPECT_THAT(faults(), ElementsAre(HasSubstr("-2000 to 2000 m (site.yaml:16), found -2001 m"),
                                      HasSubstr("expected 1 or 3"), HasSubstr("at most 50 m")));
    record_.set("010/SIC", 107);
    EXPECT_THAT(faults(), IsEmpty());
    record_.set("010/SIC", 8);
    EXPECT_THAT(faults(), ElementsAre(HasSubstr("profile.source I010/010")));
}

TEST_F(SampleProfile, TellsWhichWaiverConditionsHold) {
    const auto met = [&](const Record& record) { return checker_.waiver_conditions_met(record); };
    EXPECT_EQ(with_record(met), 0U);
    record_.set("161/TRK", 12);
    EXPECT_EQ(with_record(met), 1U);
}

TEST(ProfileReading, TakesWaiversThatAreAllCommentedOut) {
    const Catalog catalog;
    EXPECT_THAT(parse_profile("waivers:\n# - rule: x\ntolerances:\n", "p.yaml", catalog).waivers,
                IsEmpty());
}

TEST(ProfileReading, RefusesWhatIsMistypedOrCouldNeverApply) {
    std::string many_conditions = "waivers:\n";
    for (std::size_t count = 0; count <= Profile::most_conditional_waivers; ++count) {
        many_conditions += "- {rule: field.*, where: I010/SP, reason: x}\n";
    }
    std::string many_sources = "sources: [";
    for (int count = 0; count <= 10'000; ++count) {
        many_sources += "0/7,";
    }
    const std::string long_conditions = "rules: [&a {require: I010/SP, where: 'I010/000" +
                                        std::string(60'000, ' ') + "'}, *a, *a, *a, *a]";
    const std::pair<std::string, std::string> cases[] = {
        {many_sources + ']', "10000 sources and paths at most"},
        {long_conditions, "256 KiB in all"},
        {"rules:", "expected a list, found nothing"},
        {"", "p.yaml:1:1: expected a map"},
        {"{news: 1, format: 2}", "reads profiles of format 1"},
        {"waiver: []", "did you mean 'waivers'?"},
        {"categories: []", "found an empty list"},
        {"categories: [300]", "a category from 0 to 255"},
        {"sources: [0-7]", "SAC/SIC"},
        {"sources: {}", "SAC/SIC"},
        {"{categories: 10, sources: {11: 0/7}}", "CAT011 is not among"},
        {"editions: {10: 1.10}", "has no edition '1.10'"},
        {"editions: {10: 1.1, cat010: 1.1}", "pinned already"},
        {"{sources: 0/7, editions: {10@0/8: 1.1}}", "0/8 is not among"},
        {"rules: [{require: I010/043}]", "p.yaml:1:19: CAT010 1.1 has no field"},
        {"rules: [{source: 0/7}]", "a rule needs"},
        {"{sources: 0/7, rules: [{source: 0/77, forbid: I010/SP}]}", "0/77 is not among"},
        {"{categories: 10, rules: [{forbid: I011/SP}]}", "CAT011 is not among"},
        {"rules: [{where: I011/000 == 1, require: I010/042}]", "can meet the condition"},
        {"rules: [{where: I010/000 = 1, require: I010/042}]", "write =="},
        {"rules: [{limits: {I010/042: {max: 1}}}]", "holds a number"},
        {"rules: [{limits: {I010/245/CHR: {max: 1}}}]", "holds a number"},
        {"rules: [{limits: {I010/091: {}}}]", "give 'min'"},
        {"rules: [{limits: {I010/091: {min: 2, max: 1}}}]", "'max' is under 'min'"},
        {"rules: [{limits: {I010/091: {min: 2, values: 1}}}]", "give either"},
        {"severities: {field.rnage: off}", "did you mean 'field.range'?"},
        {"severities: {streams.*: off}", "did you mean 'stream.*'?"},
        {"severities: {field.range: fatal}", "error, warning, off"},
        {"thresholds: {gapp: 5s}", "did you mean 'gap'?"},
        {"thresholds: {gap: soon}", "p.yaml:1:"},
        {"tolerances: [{rule: field.code}]", "needs 'max_count' or 'max_rate'"},
        {"tolerances: [{rule: field.code, max_rate: 5}]", "a share"},
        {"waivers: [{rule: field.code}]", "'reason' is missing"},
        {"waivers: [{rule: field.code, reason: ' '}]", "say why"},
        {"waivers: [{rule: field.code, category: 11, path: I010/020, reason: x}]", "not in CAT011"},
        {"{sources: 0/7, waivers: [{rule: field.code, source: 0/8, reason: x}]}", "not among"},
        {many_conditions, "at most 64"},
    };
    const Catalog catalog;
    for (const auto& [text, cause] : cases) {
        try {
            (void)parse_profile(text, "p.yaml", catalog);
            ADD_FAILURE() << "accepted: " << text;
        } catch (const Error& error) {
            EXPECT_THAT(error.what(), HasSubstr(cause)) << text;
        }
    }
}

}  // namespace
}  // namespace northmark
