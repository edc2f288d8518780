#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/compare/decoders/comparison.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/support/error.hpp"
#include "harness/support/testing/packets.hpp"
#include "harness/support/yaml/document.hpp"

namespace northmark::fuzzing {

void fuzz_decoders(Bytes input) {
    const std::string_view text = as_text(input);
    const std::size_t line_end = std::min(text.find('\n'), text.size());
    const Buffer datagram = from_hex(text.substr(0, line_end)).value_or(Buffer{});
    for (const DecoderFormat format :
         {DecoderFormat::jsonl, DecoderFormat::tshark, DecoderFormat::automatic}) {
        testing::PacketList sent({datagram});
        Editions editions(built_in_definitions());
        const DecoderComparison comparison =
            compare_decoder(sent, editions, text.substr(line_end), {.format = format});
        require(!comparison.agrees() || comparison.records > 0, "no decoder passes on no record");
        const auto saved = unless_refused<Error>([&] {
            return read_mapping(parse_yaml(to_yaml(comparison.mapping), "saved"),
                                built_in_definitions());
        });
        require(!saved || saved->size() == comparison.mapping.size(), "a saved mapping reads back");
        for (const Disagreement& found : comparison.disagreements) {
            require(found.count > 0 && !found.message().empty(), "a disagreement can be explained");
        }
    }
    (void)unless_refused<Error>(
        [&] { return read_mapping(parse_yaml(text, "mapping"), built_in_definitions()); });
}

}  // namespace northmark::fuzzing
