#include "harness/generate/traffic.hpp"

#include <set>

#include <gmock/gmock.h>

#include "harness/check/check.hpp"
#include "harness/check/stream_rules/facts.hpp"
#include "harness/check/stream_rules/stream_rule.hpp"
#include "harness/records/record_loop.hpp"
#include "harness/support/testing/editions.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using testing::built_in_catalog;
using ::testing::IsEmpty;

using Spots = std::multiset<std::tuple<std::uint64_t, std::string, std::string>>;

std::vector<Category> moving_categories() {
    return {Category{1},  Category{2},  Category{10}, Category{11}, Category{16},
            Category{21}, Category{34}, Category{48}, Category{62}};
}

/// Every rule can fire in one of these.
std::vector<Category> malformed_categories() {
    return {Category{1}, Category{10}, Category{11}, Category{16}, Category{34}, Category{62}};
}

TrafficOptions options_for(const Edition& edition, TrafficKind kind) {
    return {
        .kind = kind,
        .categories = {edition.category()},
        .editions = {{edition.category(), {}, edition.version(), edition.definition().expansion}}};
}

struct Checked {
    Spots labelled;
    Spots found;
    CheckResult result;
};

Checked generate_and_check(const TrafficOptions& options,
                           const Catalog& catalog = built_in_catalog()) {
    const auto traffic = generate_traffic(catalog, options);
    CheckOptions check{.max_findings = 1000, .plots = false};
    check.profile.editions = traffic->editions;
    Checked checked{.result = check_packets(*traffic, "generated", catalog, check)};
    for (const FaultLabel& label : traffic->labels) {
        if (!label.is_on_request) {
            checked.labelled.emplace(label.packet, label.rule, label.path);
        }
    }
    for (const ListedFinding& finding : checked.result.findings) {
        checked.found.emplace(finding.packet.value_or(0), finding.rule, finding.path);
    }
    return checked;
}

std::vector<std::string> uncovered(const CheckResult& result) {
    std::vector<std::string> names;
    for (const auto& [kind, name, title, is_seen] : result.coverage.at(0).points) {
        if (!is_seen) {
            names.push_back(name);
        }
    }
    return names;
}

template <typename Take>
void for_each_generated(const TrafficOptions& options, Take take) {
    const auto traffic = generate_traffic(built_in_catalog(), options);
    Editions editions(built_in_catalog(), traffic->editions);
    while (const Packet* packet = traffic->next()) {
        for_each_record(*packet, editions, take);
    }
}

Buffer generated_octets(const TrafficOptions& options) {
    Buffer octets;
    for_each_generated(options, [&](const Record& record) { append(octets, record.octets()); });
    return octets;
}

TEST(MovingTraffic, BreaksNoRuleOverMidnight) {
    const Checked checked = generate_and_check({.categories = moving_categories(),
                                                .start = TrafficOptions::default_start + 12h - 100s,
                                                .duration = 200s});
    EXPECT_THAT(checked.found, IsEmpty());
    EXPECT_EQ(checked.result.coverage.size(), moving_categories().size());
}

TEST(MovingTraffic, BreaksNoRuleInAnyEdition) {
    for (const Edition* edition : testing::all_built_in()) {
        if (std::ranges::count(moving_categories(), edition->category()) != 0) {
            TrafficOptions options = options_for(*edition, TrafficKind::moving);
            options.duration = 9s;
            EXPECT_THAT(generate_and_check(options).found, IsEmpty()) << to_string(*edition);
        }
    }
}

TEST(MovingTraffic, AsALiveFeedIsMissedFromItsEndUntilNow) {
    const auto rules_after = [](Duration silence) {
        constexpr CaptureTime start{1'600'000'000s};
        const auto traffic =
            generate_traffic(built_in_catalog(), {.start = start, .duration = 10s});
        const CheckOptions live{.plots = false, .inputs_interleave = true, .clock = [&] {
                                    return start + 10s + silence;
                                }};
        std::vector<std::string> rules;
        for (const FindingGroup& group :
             check_packets(*traffic, "feed", built_in_catalog(), live).groups) {
            rules.push_back(group.rule);
        }
        return rules;
    };
    EXPECT_THAT(rules_after(0s), IsEmpty());
    EXPECT_THAT(rules_after(11s), ::testing::ElementsAre("stream.gap"));
}

TEST(MovingTraffic, TargetsStandTaxiFlyAndLeave) {
    FactReader reader;
    std::set<std::string> seen;
    for_each_generated({.duration = 200s}, [&](const Record& record) {
        const RecordFacts facts = reader.read(record);
        if (facts.has(RecordFacts::has_velocity)) {
            seen.insert(facts.ground_speed == 0   ? "stands"
                        : facts.ground_speed < 20 ? "taxis"
                                                  : "rolls");
            seen.insert(record.get(Role::flight_level) ? "flies" : "is on the ground");
            seen.insert(facts.has(RecordFacts::ends_track) ? "leaves" : "stays");
        }
    });
    EXPECT_EQ(seen.size(), 7U) << ::testing::PrintToString(seen);
}

TEST(GeneratedTraffic, TheSeedAloneDecidesTheOctets) {
    for (const TrafficKind kind :
         {TrafficKind::moving, TrafficKind::coverage, TrafficKind::malformed}) {
        TrafficOptions options{.kind = kind, .duration = 3s, .rules = {"field.*"}};
        const Buffer first = generated_octets(options);
        EXPECT_EQ(generated_octets(options), first);
        options.seed = 2;
        EXPECT_NE(generated_octets(options), first);
    }
}

TEST(CoverageSet, CoversEveryEditionAndBreaksNoRule) {
    for (const Edition* edition : testing::all_built_in()) {
        SCOPED_TRACE(to_string(*edition));
        const TrafficOptions options = options_for(*edition, TrafficKind::coverage);
        const Checked checked = generate_and_check(options);
        EXPECT_THAT(checked.found, IsEmpty());
        EXPECT_THAT(uncovered(checked.result), IsEmpty());
        EXPECT_THAT(generate_traffic(built_in_catalog(), options)->notes, IsEmpty());
    }
}

TEST(CoverageSet, HasBothEndsOfALimit) {
    std::set<double> accelerations;
    for_each_generated({.kind = TrafficKind::coverage, .categories = {Category{10}}},
                       [&](const Record& record) {
                           if (const auto value = record.get(record.edition().field("210/AY"))) {
                               accelerations.insert(value->number());
                           }
                       });
    EXPECT_THAT(accelerations, ::testing::IsSupersetOf({-31.0, 31.0}));
}

TEST(GeneratedTraffic, ServesAUsersDefinition) {
    Catalog catalog;
    catalog.add(
        "notation 1\ncategory 230 \"Test\"\nedition 1.0\n010 data-source\n"
        "020 u8 \"Level\" >= 5 <= 9\n030 raw8 \"Never\"\nuap\n  010 020 030\n"
        "rules \"test\"\n  require 010\n  forbid 030\n",
        "test.def");
    TrafficOptions options{.kind = TrafficKind::coverage, .categories = {Category{230}}};
    EXPECT_THAT(uncovered(generate_and_check(options, catalog).result), ::testing::SizeIs(1));
    EXPECT_THAT(generate_traffic(catalog, options)->notes,
                ::testing::ElementsAre(::testing::HasSubstr("I230/030")));
    options.kind = TrafficKind::malformed;
    options.rules = {"field.range"};
    const Checked checked = generate_and_check(options, catalog);
    EXPECT_EQ(checked.labelled.size(), 2U);
    EXPECT_EQ(checked.found, checked.labelled);
}

TEST(MalformedTraffic, HasEveryRuleAndCheckFindsJustTheLabels) {
    const Checked checked =
        generate_and_check({.kind = TrafficKind::malformed, .categories = malformed_categories()});
    EXPECT_EQ(checked.found, checked.labelled);
    std::set<std::string> rules;
    for (const auto& [packet, rule, path] : checked.labelled) {
        rules.insert(rule);
    }
    EXPECT_EQ(rules.size(), rule_count + stream_rule_count);
}

TEST(MalformedTraffic, TheCleanTwinHasNoFinding) {
    const Checked checked =
        generate_and_check({.kind = TrafficKind::malformed, .without_faults = true});
    EXPECT_THAT(checked.found, IsEmpty());
    EXPECT_THAT(checked.labelled, IsEmpty());
}

TEST(MalformedTraffic, EachStreamRuleAloneIsFoundAtItsPacket) {
    for (const RuleInfo& rule : stream_rules()) {
        const Checked checked = generate_and_check({.kind = TrafficKind::malformed,
                                                    .categories = malformed_categories(),
                                                    .seed = 7,
                                                    .rules = {std::string(rule.id)}});
        EXPECT_THAT(checked.labelled, ::testing::Not(IsEmpty())) << rule.id;
        EXPECT_EQ(checked.found, checked.labelled);
    }
}

TEST(MalformedTraffic, LabelsHoldInEveryCategory) {
    for (const Category category : built_in_catalog().categories()) {
        const Checked checked =
            generate_and_check({.kind = TrafficKind::malformed, .categories = {category}});
        EXPECT_THAT(checked.labelled, ::testing::Not(IsEmpty())) << to_string(category);
        EXPECT_EQ(checked.found, checked.labelled) << to_string(category);
    }
}

}  // namespace
}  // namespace northmark
