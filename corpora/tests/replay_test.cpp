#include <set>

#include <gmock/gmock.h>

#include "corpora/mutators/mutators.hpp"
#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark::fuzzing {
namespace {

struct Corpus {
    const char* name;
    void (*target)(Bytes);
    Buffer (*mutator)(Bytes, Random&);
};

const Corpus corpora[] = {
    {"blocks", fuzz_blocks, mutate_blocks},        {"captures", fuzz_captures, mutate_frames},
    {"containers", fuzz_containers, mutate_lines}, {"definitions", fuzz_definitions, mutate_lines},
    {"upstream", fuzz_definitions, mutate_lines},  {"expressions", fuzz_expressions, mutate_lines},
    {"jsonl", fuzz_jsonl, mutate_lines},           {"profiles", fuzz_profiles, mutate_lines},
    {"scenarios", fuzz_scenarios, mutate_lines},   {"reports", fuzz_reports, mutate_lines},
    {"decoders", fuzz_decoders, mutate_lines},     {"references", fuzz_references, mutate_lines},
};

class Replay : public ::testing::TestWithParam<Corpus> {};

TEST_P(Replay, BreaksNoInvariant) {
    const std::filesystem::path inputs = testing::source_path("corpora/inputs");
    Random random(1);
    std::size_t changed = 0;
    for (const auto& file : std::filesystem::directory_iterator(inputs / GetParam().name)) {
        const Buffer input = testing::read_bytes(file);
        EXPECT_NO_THROW(GetParam().target(input)) << file;
        changed += GetParam().mutator(input, random) != input ? 1U : 0U;
    }
    EXPECT_GT(changed, 0U) << "the corpus is empty, or its mutator does nothing";
}

INSTANTIATE_TEST_SUITE_P(Corpora, Replay, ::testing::ValuesIn(corpora),
                         [](const auto& corpus) { return corpus.param.name; });

TEST(BlockMutator, KeepsDatagramsWholeAndReachesEveryCategory) {
    Random random(1);
    std::set<Category> walked;
    Buffer datagram;
    for (int step = 0; step < 2000; ++step) {
        datagram = mutate_blocks(datagram, random);
        BlockReader blocks(datagram);
        while (const auto block = blocks.next()) {
            const Edition& edition = *built_in_definitions().newest(block->category());
            if (RecordReader(edition, *block).next() != nullptr) {
                walked.insert(block->category());
            }
        }
        ASSERT_FALSE(blocks.fault()) << to_hex(datagram);
    }
    EXPECT_THAT(walked, ::testing::ElementsAreArray(built_in_definitions().categories()));
}

TEST(Invariants, ARoundTripThroughOtherDefinitionsIsCaught) {
    Catalog rescaled;
    rescaled.add("category 10\noverlay all\nchange 140 lsb 1/64", "rescaled.def");
    const Buffer block = testing::block_around(10, "d0 0007 02 001000");
    const Edition& edition = *built_in_definitions().newest(Category{10});
    EXPECT_NO_THROW(require_round_trip(built_in_definitions(), edition, Block{block}));
    EXPECT_THROW(require_round_trip(rescaled, edition, Block{block}), BrokenInvariant);
}

}  // namespace
}  // namespace northmark::fuzzing
