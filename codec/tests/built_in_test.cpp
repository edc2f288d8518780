#include <set>
#include <sstream>

#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark {
namespace {

using testing::built_in_catalog;

std::vector<const Edition*> editions_by_file_name() {
    std::vector<const Edition*> editions;
    for (const Category category : built_in_catalog().categories()) {
        for (const Version version : built_in_catalog().versions(category)) {
            editions.push_back(built_in_catalog().find(category, version));
            EXPECT_EQ(editions.back()->category(), category);
            EXPECT_EQ(editions.back()->version(), version);
        }
    }
    return editions;
}

TEST(BuiltIn, EveryEditionNamesItsSenderAndTimeByRole) {
    const std::vector<const Edition*> editions = editions_by_file_name();
    EXPECT_EQ(editions.size(), 83U);
    for (const Edition* edition : editions) {
        const std::size_t senders = edition->category() == Category{150} ? 0 : 1;
        EXPECT_EQ(edition->fields_with(Role::sac).size(), senders) << to_string(*edition);
        EXPECT_EQ(edition->fields_with(Role::sic).size(), senders) << to_string(*edition);
        EXPECT_GE(edition->fields_with(Role::time).size(), senders) << to_string(*edition);
    }
}

/// A record of the newest edition: each word is an item to add, or "path=raw value".
std::string findings_on_record(std::uint8_t category, const std::string& content) {
    const Edition& edition = *built_in_catalog().newest(Category{category});
    RecordBuilder builder(edition);
    std::istringstream words(content);
    for (std::string word; words >> word;) {
        if (const std::size_t equals = word.find('='); equals == std::string::npos) {
            builder.add(word);
        } else {
            builder.set_raw(word.substr(0, equals), std::stoull(word.substr(equals + 1)));
        }
    }
    Buffer block;
    if (const auto error = builder.append_block_to(block)) {
        return error->message();
    }
    std::vector<Fault> faults;
    check_block(edition, Block{block}, faults);
    std::set<std::string> findings;
    for (const Fault& fault : faults) {
        findings.insert(std::string(info(fault.rule).id) + (fault.advisory ? "? " : " ") +
                        std::string(fault.path().substr(sizeof("I000"))));
    }
    std::string joined;
    for (const std::string& finding : findings) {
        joined += (joined.empty() ? "" : ", ") + finding;
    }
    return joined;
}

TEST(BuiltIn, RulesFireWhereTheyShouldAndNowhereElse) {
    struct Case {
        std::uint8_t category;
        std::string content;
        std::string findings;  ///< A question mark stands for an advisory one.
    };
    const std::vector<Case> cases{
        {1, "010 020 040 030=100", ""},
        {1, "020 040 030=8", "field.code 030, presence.missing 010"},
        {1, "010 020/TYP=1 161 170/TRE=1", ""},
        {1, "010 020/TYP=1 161", "presence.missing 040"},
        {2, "010 000=2 020 030", ""},
        {2, "010 000=2 020", "presence.missing? 030"},
        {2, "010 000=200", ""},
        {2, "010 000=1 020", "presence.forbidden 020"},
        {2, "010 000=8", "presence.missing 100"},
        {4, "010 000=1 020 060", ""},
        {4, "010 000=45 020 030 035 040", "presence.forbidden 035, presence.missing 120"},
        {7, "010 410=4 020/TYP=5 230", ""},
        {7, "010 410=4 020/TYP=5", "presence.missing 230"},
        {10, "010 000=2 140", ""},
        {10, "010/SAC=1 000=3 140 161",
         "field.fixed 010/SAC, presence.forbidden 161, presence.missing 550"},
        {11, "010 000=1 600 605/FTN=1", ""},
        {11, "010 000=7", "presence.missing? 610"},
        {11, "010 000=1 605/FTN=1", "presence.together? 605"},
        {15, "010 627/AZ=100", ""},
        {16, "010 000=1 140 400 405 200=2", ""},
        {16, "010 000=1 400 200=1",
         "field.range 200, presence.missing? 140, presence.together 400"},
        {17, "010 210", ""},
        {18, "036 012/CQF=60", ""},
        {21, "010 040 080 090 131 073 074 160 072", ""},
        {21, "010 040 080 090 130 131", "presence.missing 071"},
        {21, "010 040 080 076", "presence.missing 090, presence.together 076"},
        {25, "010 000/RTYP=1 015 070 600 610", ""},
        {25, "010 000/RTYP=2 015 070", "presence.forbidden 015, presence.missing 120"},
        {32, "010 018 020 035/FAMILY=1 035/NATURE=1 040 410", ""},
        {32, "010 018 020 035/FAMILY=1 035/NATURE=3 040 410", "presence.forbidden 410"},
        {34, "010 000=2 020 030", ""},
        {34, "010 000=5 100", ""},
        {34, "010 000=5 020", "presence.forbidden 020, presence.missing 100"},
        {34, "010 000=1 020", "presence.forbidden 020, presence.missing? 030"},
        {48, "010 020/TYP=5 140 040 161 170/TRE=1", ""},
        {48, "010 020/TYP=5 140 040 170/TRE=1", "presence.missing 161"},
        {48, "010 020/TYP=0", "presence.missing? 140"},
        {48, "010 020/TYP=5 140 220", "presence.missing 040, presence.missing 230"},
        {48, "010 020 140 030=98", ""},
        {48, "010 020 140 030=63", "field.code 030"},
        {62, "010 040 070 080", ""},
        {62, "010 070=11059200 080", "field.range 070, presence.missing 040"},
        {240, "010 000=2 020 041 048/RES=1 049 050=1", ""},
        {240, "010 000=2 020 048/RES=1 049 050=1", "presence.missing 040"},
    };
    for (const auto& [category, content, findings] : cases) {
        EXPECT_EQ(findings_on_record(category, content), findings) << +category << ": " << content;
    }
}

}  // namespace
}  // namespace northmark
