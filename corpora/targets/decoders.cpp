#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/compare/decoders/comparison.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/support/testing/packets.hpp"

namespace northmark::fuzzing {

void fuzz_decoders(Bytes input) {
    const std::string_view text = as_text(input);
    const std::size_t line_end = std::min(text.find('\n'), text.size());
    const Buffer datagram = from_hex(text.substr(0, line_end)).value_or(Buffer{});
    for (const DecoderFormat format : {DecoderFormat::jsonl, DecoderFormat::tshark}) {
        testing::PacketList sent({datagram});
        Editions editions(built_in_definitions());
        const DecoderComparison comparison =
            compare_decoder(sent, editions, text.substr(line_end), {.format = format});
        require(!comparison.agrees() || comparison.records > 0, "no decoder passes on no record");
        for (const Disagreement& found : comparison.disagreements) {
            require(found.count > 0 && !found.message().empty(), "a disagreement can be explained");
        }
    }
}

}  // namespace northmark::fuzzing
