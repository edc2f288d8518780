#include <filesystem>
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "harness/specs/definition_diff.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/notation.hpp"

namespace northmark {
namespace {

/// What the catalog says of the edition or expansion that `reference` defines, in the same form.
Definition counterpart_of(const Catalog& catalog, const Definition& reference) {
    const Category category = reference.category;
    const bool is_expansion = reference.uaps.empty();
    const Edition* edition =
        is_expansion ? catalog.find(category, catalog.versions(category).back(), reference.version)
                     : catalog.find(category, reference.version);
    if (edition == nullptr) {
        throw std::runtime_error(reference.where.source->file + " has no built-in counterpart");
    }
    if (is_expansion) {
        Structure layout = edition->field("RE").structure->parts.at(0);
        layout.name = "RE";
        return {.items = {layout}};
    }
    Definition definition = edition->definition();
    for (Structure& item : definition.items) {
        if (item.use == ExplicitUse::reserved_expansion) {
            item.parts.clear();
        }
    }
    return definition;
}

TEST(Reference, EveryBuiltInHasItsStructureButForTheKnownDifferences) {
    SKIP_WITHOUT_SHARED_DATA();
    const Catalog catalog;
    std::set<std::string> differences;
    int files = 0;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(testing::shared_path("reference/ast"))) {
        if (entry.path().extension() != ".ast") {
            continue;
        }
        ++files;
        const Definition reference = parse_definition(testing::read_text(entry), entry.path());
        for (const DefinitionChange& change :
             compare_definitions(reference, counterpart_of(catalog, reference))) {
            if (change.aspect == DefinitionChange::Aspect::structure) {
                differences.insert(fmt::format("I{:03}/{} {}", number_of(reference.category),
                                               change.place, change.what));
            }
        }
    }

    EXPECT_EQ(files, 68 + 7);
    EXPECT_THAT(
        differences,
        ::testing::ElementsAre(
            "I001/030 codes added: 67..79, 83..127", "I002/000 codes added: 128..255",
            "I010/202/VX LSB: 1/16 -> 1/4", "I010/202/VY LSB: 1/16 -> 1/4",
            "I010/210/AX LSB: 1/16 -> 1/4", "I010/210/AY LSB: 1/16 -> 1/4",
            "I010/500/COVXY unit: m -> m²", "I015/605/RSVA/SDVA limits: <= 3355443/20 -> none",
            "I015/627/AZ limits: >= 360 -> none", "I015/631/AZCON limits: >= 360 -> none",
            "I015/631/ELCON limits: >= 90 <= -90 -> >= -90 <= 90",
            "I017/045/LAT LSB: 180/2^25 -> 180/2^23", "I017/045/LON LSB: 180/2^25 -> 180/2^23",
            "I018/012/CQF codes added: 2..125", "I020/500/DOP/XY type: u16 -> s16",
            "I020/500/SDP/XY type: u16 -> s16", "I021/090/PA type: s4 -> u4",
            "I021/140 limits: >= -1500 < 150000 -> >= -1500 <= 150000",
            "I021/145 limits: >= -15 < 1500 -> >= -15 <= 1500",
            "I021/146/ALT limits: >= -1300 < 100000 -> >= -1300 <= 100000",
            "I021/148/ALT limits: >= -1300 < 100000 -> >= -1300 <= 100000",
            "I025/600/LON LSB: 180/2^32 -> 180/2^31",
            "I032/050 type: extended -> repeated-fx group", "I048/030 codes added: 64..127",
            "I048/090/FL type: u14 -> s14", "I048/140 limits: < 86400 -> <= 86400",
            "I048/RE/GEN48/ALTFL/ALTFL unit: ALTFL -> FL",
            "I048/RE/RTC/ASI/DATAUSE codes added: 3..127",
            "I062/390/CFL limits: < 1500 -> <= 1500"));
}

}  // namespace
}  // namespace northmark
