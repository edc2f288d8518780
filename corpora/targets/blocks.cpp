#include "corpora/targets/fast_paths.hpp"
#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"

namespace northmark::fuzzing {

void fuzz_blocks(Bytes input) {
    const Catalog& catalog = built_in_definitions();
    BlockReader blocks(input);
    while (const auto found = blocks.next()) {
        // A copy of the exact size, so that a sanitizer sees any read past the block.
        const Buffer octets(found->octets.begin(), found->octets.end());
        const Block block{octets, found->offset};
        const std::vector<const Edition*> editions = editions_of(catalog, block.category());
        for (const Edition* edition : editions) {
            require_valid_reading(*edition, block);
            require_valid_layouts(*edition, block);
        }
        // Writing is slow, so each block is written in one edition, which its size picks.
        if (!editions.empty()) {
            const Edition& picked = *editions[octets.size() % editions.size()];
            require_round_trip(catalog, picked, block);
            require_faithful_templates(picked, block);
            require_faithful_columns(picked, block);
        }
    }
    const auto fault = blocks.fault();
    require(fault.has_value() != blocks.rest().empty(), "stray octets are a fault");
    require(!fault || !explain(*fault).message().empty(), "a fault can be explained");
}

}  // namespace northmark::fuzzing
