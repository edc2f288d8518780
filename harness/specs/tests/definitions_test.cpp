#include <gmock/gmock.h>

#include "harness/specs/definition_diff.hpp"
#include "harness/specs/definition_lint.hpp"
#include "harness/specs/edition_lookup.hpp"
#include "harness/specs/load_catalog.hpp"
#include "harness/specs/notation_writer.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/notation.hpp"

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

std::vector<std::string> change_lines(const Definition& before, const Definition& after) {
    std::vector<std::string> lines;
    for (const DefinitionChange& change : compare_definitions(before, after)) {
        lines.push_back(change.place + ' ' + change.what);
    }
    return lines;
}

Catalog overlaid_surface(const std::string& statements) {
    Catalog catalog;
    catalog.add("category 10\noverlay all\n" + statements, "t.def");
    return catalog;
}

Catalog load_paths(const std::vector<std::string>& paths) {
    return load_catalog(paths);
}

TEST(NotationWriter, EveryBuiltInReadsBackTheSameAndHasNoFlaw) {
    const Catalog catalog;
    for (const Edition* edition : every_edition(catalog)) {
        const Definition read_back =
            parse_definition(edition_notation(edition->definition()), "export");
        EXPECT_THAT(change_lines(edition->definition(), read_back), IsEmpty())
            << to_string(*edition);
        EXPECT_TRUE(find_flaws(*edition).empty()) << to_string(*edition);
    }
}

TEST(DefinitionDiff, FindsEachKindOfChange) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
        {"change 140 lsb 1/64 [ms] < 9",
         {"140 LSB: 1/128 -> 1/64", "140 unit: s -> ms", "140 limits: none -> < 9"}},
        {"change 140 \"T\" @none", {"140 title: Time of day -> T", "140 role: time -> none"}},
        {"change 010/SAC unfixed", {"010/SAC fixed value: 0 -> none"}},
        {"change 300 without 2..3 {1: x | 20..30: y}",
         {"300 codes removed: 2..3", "300 codes added: 20..30",
          "300 label of 1: ATC equipment maintenance -> x"}},
        {"replace 131 s8", {"131 type: raw8 -> s8"}},
        {"replace 161 group\n  TRK raw12\n  spare 12",
         {"161 size: 16 bits -> 24 bits", "161/TRK position: bit 4 -> bit 0",
          "161/TRK title: Track number -> none"}},
        {"rename 161/TRK N",
         {"161/TRK removed: raw12 \"Track number\" at bit 4",
          "161/N added: raw12 \"Track number\" at bit 4"}},
        {"frn 27 RE SP", {"UAP FRN 27: SP -> RE", "UAP FRN 28: RE -> SP"}},
        {"rules\n  require 161 unless 170", {"rules added: require 161 unless 170"}},
        {"records-per-block one", {"rules added: records-per-block one"}},
    };
    const Catalog built_in;
    for (const auto& [statements, lines] : cases) {
        EXPECT_EQ(change_lines(built_in.newest(Category{10})->definition(),
                               overlaid_surface(statements).newest(Category{10})->definition()),
                  lines);
    }
}

TEST(DefinitionLint, FindsEachKindOfFlaw) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"change 210/AX lsb 1/16",
         "I010/210/AX is to be >= -31 <= 31, but its 8 bits reach only from -8 to 7.9375"},
        {"change 210/AX >= 5 < 5", "no value of I010/210/AX is >= 5 < 5"},
        {"900 raw8", "I010/900 is missing from the UAP"},
        {"change 140 [ms]", "I010/140 is @time, but its unit is not [s]"},
        {"change 010/SIC @none", "I010/010/SAC is @sac, but no field is @sic"},
        {"replace 131 choice on 000\n  when 1 u8\n  when 1 s8",
         "I010/131 has the case 'when 1' twice"},
    };
    for (const auto& [statements, cause] : cases) {
        EXPECT_THAT(find_flaws(*overlaid_surface(statements).newest(Category{10})),
                    ElementsAre(::testing::Field(&DefinitionFlaw::cause, cause)));
    }
}

TEST(LoadCatalog, LoadsAFolderWhateverTheOrderOfItsFiles) {
    const testing::TemporaryFolder folder;
    folder.write("a.def", "category 200\noverlay 1.1\nchange 010 lsb 2");
    folder.write("b.def", "category 200\nedition 1.1 from 1.0");
    folder.write("c.def", "category 200\nedition 1.0\n010 u8\nuap 010");
    folder.write("notes.txt", "no definition");
    EXPECT_EQ(load_paths({folder.path()}).newest(Category{200})->field("010").number_of(1), 2);
}

TEST(LoadCatalog, TakesShippedOverlaysByName) {
    const Catalog catalog =
        load_paths({"cat010-lsb-sixteenth", "cat001-position-factor=2", "cat001-doppler-factor=5"});
    EXPECT_EQ(catalog.newest(Category{10})->field("210/AY").number_of(16), 1);
    EXPECT_EQ(catalog.newest(Category{1})->field("042/Y").number_of(16), 1);
    EXPECT_EQ(catalog.newest(Category{1})->field("120").number_of(512), 1);
}

TEST(LoadCatalog, SaysWhatIsWrongWithAPath) {
    const testing::TemporaryFolder empty;
    const std::vector<std::pair<std::string, std::string>> cases{
        {"cat010-lsb-sixteen", "did you mean 'cat010-lsb-sixteenth'?"},
        {"cat010-lsb-sixteenth=2", "takes no value"},
        {"cat001-position-factor=1.5", "expected a whole number"},
        {empty.path(), "holds no .def or .ast file"},
    };
    for (const auto& entry : cases) {
        EXPECT_THAT([&] { load_paths({entry.first}); },
                    ThrowsMessage<Error>(HasSubstr(entry.second)));
    }
}

TEST(LoadCatalog, TakesTheUpstreamFilesUnchangedAndKeepsWhatTheyCannotSay) {
    SKIP_WITHOUT_SHARED_DATA();
    const Catalog built_in;
    for (const int number : {1, 2, 7, 10, 11, 16, 17, 32}) {
        const auto category = static_cast<Category>(number);
        const Catalog loaded =
            load_paths({testing::shared_path("reference/ast/cat" + to_string(category).substr(3))});
        const Definition& upstream = loaded.newest(category)->definition();
        EXPECT_THAT(upstream.where.source->file, ::testing::EndsWith(".ast"));
        for (const DefinitionChange& change :
             compare_definitions(built_in.newest(category)->definition(), upstream)) {
            EXPECT_NE(change.aspect, DefinitionChange::Aspect::rules)
                << change.place << change.what;
            EXPECT_THAT(change.what, ::testing::Not(::testing::StartsWith("codes")))
                << change.place;
        }
    }
}

}  // namespace
}  // namespace northmark
