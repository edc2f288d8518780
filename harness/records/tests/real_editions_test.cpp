#include <map>

#include <gtest/gtest.h>

#include "harness/records/editions/editions.hpp"
#include "harness/support/testing/program.hpp"
#include "northmark/codec/block.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {

namespace {

/// Each value that is not zero, with its place.
std::vector<std::pair<std::size_t, double>> values_under(const Edition& edition,
                                                         const Block& block) {
    std::vector<std::pair<std::size_t, double>> values;
    for_each_record(edition, block, [&](const Record& record) {
        for_each_value(record, [&](const Value& value) {
            if (!value.is_zero()) {
                values.emplace_back(value.bit() + value.field().bits, value.number());
            }
        });
    });
    return values;
}

struct ExtractCounts {
    std::size_t right = 0;
    std::size_t warned = 0;

    void take(const std::vector<Block>& blocks, const Edition& truth) {
        Detector detector(testing::built_in_catalog(), {truth.category()});
        for (const Block& block : blocks) {
            detector.observe(block);
        }
        const EditionChoice choice = detector.choice();
        if (std::ranges::all_of(blocks, [&](const Block& block) {
                return values_under(*choice.edition, block) == values_under(truth, block);
            })) {
            ++right;
        } else {
            ++warned;
            EXPECT_FALSE(edition_warnings({&choice, 1}).empty()) << to_hex(blocks.front().octets);
        }
    }
};

TEST(RealEditions, EachBlockAndEachAircraftAloneHasItsValuesOrAWarning) {
    SKIP_WITHOUT_SHARED_DATA();
    // Each takes eleven editions, so the sanitizers get a sample.
    const std::size_t one_in = std::getenv("NORTHMARK_EVERY_BLOCK") != nullptr ? 1 : 23;
    for (const auto& [name, version] : {std::pair("cat021-old-edition.ast", Version{0, 23}),
                                        std::pair("cat021-edition-2.1.ast", Version{2, 1})}) {
        const std::string file =
            testing::read_text(testing::shared_path(std::string("recordings/") + name));
        const Edition& truth = *testing::built_in_catalog().find(Category{21}, version);
        ExtractCounts alone;
        ExtractCounts by_aircraft;
        std::map<std::uint64_t, std::vector<Block>> aircraft;
        BlockReader blocks(std::as_bytes(std::span(file)));
        for (std::size_t count = 0; const auto block = blocks.next(); ++count) {
            if (block->category() == truth.category()) {
                if (count % one_in == 0) {
                    alone.take({*block}, truth);
                }
                aircraft[RecordReader(truth, *block).next()->get(Role::address).value().raw()]
                    .push_back(*block);
            }
        }
        for (const auto& [address, extract] : aircraft) {
            by_aircraft.take(extract, truth);
        }
        for (const ExtractCounts& counts : {alone, by_aircraft}) {
            EXPECT_GE(counts.right, 99 * counts.warned) << name;
            std::cout << name << ": " << counts.right << " right, " << counts.warned
                      << " with a warning\n";
        }
    }
}

}  // namespace

}  // namespace northmark
