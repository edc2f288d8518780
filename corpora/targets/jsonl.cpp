#include <sstream>

#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"
#include "harness/values/json_encoder.hpp"

namespace northmark::fuzzing {

void fuzz_jsonl(Bytes input) {
    const Editions editions(built_in_definitions());
    JsonEncoder encoder(editions, [](const Packet& packet) {
        BlockReader blocks(packet.payload);
        while (const auto block = blocks.next()) {
            require(block->octets.size() > block_header_size, "no empty block is written");
        }
        require(!blocks.fault(), "a packet is made of whole blocks");
    });
    std::istringstream lines(decode_text(as_text(input)));
    for (std::string line; std::getline(lines, line);) {
        const auto faults = unless_refused<Error>([&] { return encoder.add(line); });
        if (!faults) {
            return;
        }
        for (const Fault& fault : *faults) {
            require(!explain(fault).message().empty(), "a fault can be explained");
        }
    }
    encoder.finish();
}

}  // namespace northmark::fuzzing
