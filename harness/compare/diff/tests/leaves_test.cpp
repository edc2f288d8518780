#include "harness/compare/diff/detail/leaves.hpp"

#include <gtest/gtest.h>

#include "harness/support/testing/generators.hpp"

namespace northmark::diff_detail {

namespace {

std::vector<std::string> spelt(const std::vector<Leaf>& leaves) {
    std::vector<std::string> words;
    words.reserve(leaves.size());
    for (const Leaf& leaf : leaves) {
        words.push_back(leaf.field->path + ' ' + format_number(leaf.number) + ' ' + leaf.text);
    }
    return words;
}

TEST(LeafReader, GivesWhatTheWalkGives) {
    EXPECT_TRUE(testing::holds("leaves", 40, [] {
        const Edition& edition = testing::built_in(*rc::gen::element(1U, 10U, 11U, 48U));
        const CompareOptions options;
        FieldRules rules(options);
        LeafReader reader(rules);
        Buffer block = (*rc::gen::scale(0.3, records_of(edition, testing::Values::any))).block;
        for (std::size_t octet = block.size(); octet > block_header_size; --octet) {
            std::ignore = for_each_record(edition, Block{block}, [&](const Record& record) {
                const ComparedRecord compared(1, record);
                RC_ASSERT(spelt(reader.read(compared)) ==
                          spelt(leaves_of(compared.decode(), rules)));
            });
            block[octet - 1] ^= std::byte{2};
        }
    }));
}

}  // namespace

}  // namespace northmark::diff_detail
