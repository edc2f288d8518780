#include <set>

#include <gmock/gmock.h>

#include "harness/check/check.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/support/testing/editions.hpp"

namespace northmark {
namespace {

struct Statement {
    std::map<std::string, RequirementUse> uses;
    std::set<std::pair<std::uint64_t, std::string>> findings;  ///< Packet and requirement.
    std::vector<FaultLabel> labels;
};

Statement statement_on(const Edition& edition, bool is_twin) {
    const auto traffic = generate_traffic(
        testing::built_in_catalog(),
        {.kind = TrafficKind::malformed,
         .categories = {edition.category()},
         .editions = {{edition.category(), {}, edition.version(), edition.definition().expansion}},
         .without_faults = is_twin});
    CheckOptions options{.max_findings = 100'000, .plots = false};
    options.profile.editions = traffic->editions;
    for (const Requirement* requirement : edition.requirements()) {
        options.profile.severities.push_back({{requirement->id}, Severity::warning});
    }
    const CheckResult result =
        check_packets(*traffic, "generated", testing::built_in_catalog(), options);
    Statement statement{.labels = traffic->labels};
    for (const RequirementUse& use : result.requirements) {
        statement.uses[use.id] = use;
    }
    for (const ListedFinding& finding : result.findings) {
        statement.findings.emplace(finding.packet.value_or(0), finding.requirement.value_or(""));
    }
    return statement;
}

class EveryRequirement : public ::testing::TestWithParam<Category> {};

TEST_P(EveryRequirement, FiresOnItsPlantedViolationAndNotOnTheTwin) {
    const Catalog& catalog = testing::built_in_catalog();
    std::set<std::string> tested;
    const std::vector<Version> versions = catalog.versions(GetParam());
    for (auto version = versions.rbegin(); version != versions.rend(); ++version) {
        const Edition& edition = *catalog.find(GetParam(), *version);
        std::vector<const Requirement*> untested;
        for (const Requirement* requirement : edition.requirements()) {
            // Those of Part 1 are the same in every category.
            if ((GetParam() == Category{10} || !requirement->id.starts_with("P1-")) &&
                tested.insert(requirement->id).second) {
                untested.push_back(requirement);
            }
        }
        if (untested.empty()) {
            continue;
        }
        Statement faulty = statement_on(edition, false);
        Statement twin = statement_on(edition, true);
        for (const Requirement* requirement : untested) {
            SCOPED_TRACE(to_string(edition) + ' ' + requirement->id);
            const auto label =
                std::ranges::find(faulty.labels, requirement->id, &FaultLabel::requirement);
            if (label == faulty.labels.end()) {
                ADD_FAILURE() << "no violation is planted";
                continue;
            }
            const RequirementUse& use = faulty.uses[requirement->id];
            EXPECT_GT(use.applied, 0U);
            // Moving traffic, which carries the faults across records, breaks those on request.
            EXPECT_GT(use.broken, twin.uses[requirement->id].broken);
            EXPECT_TRUE(faulty.findings.contains({label->packet, requirement->id}));
            EXPECT_FALSE(twin.findings.contains({label->packet, requirement->id}));
            EXPECT_TRUE(label->is_on_request || twin.uses[requirement->id].broken == 0);
        }
    }
}

std::vector<Category> categories_with_requirements() {
    std::vector<Category> categories = testing::built_in_catalog().categories();
    std::erase_if(categories, [](Category category) {
        return testing::built_in_catalog().newest(category)->definition().requirements.empty();
    });
    return categories;
}

INSTANTIATE_TEST_SUITE_P(BuiltIn, EveryRequirement,
                         ::testing::ValuesIn(categories_with_requirements()),
                         [](const auto& category) { return to_string(category.param); });

TEST(MalformedTraffic, PlantsOneRequirementByItsId) {
    const auto traffic =
        generate_traffic(testing::built_in_catalog(),
                         {.kind = TrafficKind::malformed, .rules = {"048-track-number"}});
    EXPECT_THAT(traffic->labels,
                ::testing::AllOf(::testing::Not(::testing::IsEmpty()),
                                 ::testing::Each(::testing::Field(&FaultLabel::requirement,
                                                                  "048-track-number"))));
}

}  // namespace
}  // namespace northmark
