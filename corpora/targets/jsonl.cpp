#include <sstream>
#include <utility>

#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"
#include "harness/values/json_encoder.hpp"

namespace northmark::fuzzing {

namespace {

/// An encoder that has seen the lines before uses templates, and a new one the parser.
void require_same_by_template(const Editions& editions, const std::string& text) {
    Buffer written;
    const auto keep = [&](const Packet& packet) { append(written, packet.payload); };
    const auto octets_by = [&](JsonEncoder& encoder, const std::string& line) {
        const auto faults = unless_refused<Error>([&] { return encoder.add(line).size(); });
        encoder.finish();
        return std::pair(faults, std::exchange(written, {}));
    };
    JsonEncoder practised(editions, keep);
    std::istringstream lines(text + '\n' + text);
    for (std::string line; std::getline(lines, line);) {
        JsonEncoder fresh(editions, keep);
        require(octets_by(practised, line) == octets_by(fresh, line),
                "a template gives what the parser does");
    }
}

}  // namespace

void fuzz_jsonl(Bytes input) {
    const Editions editions(built_in_definitions());
    require_same_by_template(editions, decode_text(as_text(input)));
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
