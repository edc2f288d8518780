// libFuzzer's entry points. The build names the target and the mutator.
#include <algorithm>
#include <cstdint>

#include "corpora/mutators/mutators.hpp"
#include "corpora/targets/targets.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    northmark::fuzzing::NORTHMARK_TARGET(std::as_bytes(std::span(data, size)));
    return 0;
}

/// Half of the mutations know the format, and the other half are libFuzzer's own.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
    northmark::fuzzing::Random random(seed);
    if (random() % 2 == 0) {
        return LLVMFuzzerMutate(data, size, room);
    }
    const std::span<std::byte> octets = std::as_writable_bytes(std::span(data, room));
    const northmark::Buffer mutated =
        northmark::fuzzing::NORTHMARK_MUTATOR(octets.first(size), random);
    if (mutated.size() > room) {
        return LLVMFuzzerMutate(data, size, room);
    }
    std::ranges::copy(mutated, octets.begin());
    return mutated.size();
}
