#include <set>

#include <gmock/gmock.h>

#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/program.hpp"
#include "northmark/codec/check.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;

/// The id of the first rule that a datagram of CAT010 breaks, or "valid".
std::string verdict_on_datagram(const Buffer& datagram) {
    std::vector<Fault> faults;
    BlockReader blocks(datagram);
    while (const auto block = blocks.next()) {
        if (block->category() != Category{10}) {
            return "category.unknown";
        }
        check_block(built_in(10), *block, faults);
    }
    if (const auto fault = blocks.fault()) {
        faults.push_back(*fault);
    }
    return std::string(faults.empty() ? "valid" : info(faults.front().rule).id);
}

TEST(CorpusCommand, NamesEachFileAfterWhatItHolds) {
    const TemporaryFolder folder;
    const Outcome outcome = run_northmark({"corpus", "--category", "10", folder.path("a/b")});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("malformed datagrams"));
    std::set<std::string> kinds;
    for (const auto& file : std::filesystem::directory_iterator(folder.path("a/b"))) {
        const std::string name = file.path().filename();
        const std::string kind = name.substr(0, name.find("-cat"));
        EXPECT_EQ(verdict_on_datagram(read_bytes(file)), kind) << name;
        kinds.insert(kind);
    }
    EXPECT_THAT(kinds, ::testing::IsSupersetOf({"valid", "block.length", "field.range"}));
}

TEST(CorpusCommand, LeavesAFolderWithFilesAlone) {
    const TemporaryFolder folder;
    const std::string file = folder.write("mine", "kept");
    const std::vector<std::pair<std::vector<std::string>, const char*>> cases{
        {{"corpus", "--category", "16", folder.path()}, "holds files already"},
        {{"corpus", "--category", "16", file}, "cannot make the folder"},
        {{"corpus", "--category", "199", folder.path("new")}, "no definition of CAT199"},
        {{"corpus"}, "name one folder"},
    };
    for (const auto& [arguments, cause] : cases) {
        const Outcome outcome = run_northmark(arguments);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

}  // namespace
}  // namespace northmark::testing
