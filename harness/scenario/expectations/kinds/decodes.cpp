#include <fmt/core.h>

#include "harness/compare/decoders/comparison.hpp"
#include "harness/scenario/expectations/kind.hpp"
#include "harness/support/output_file.hpp"
#include "harness/support/yaml/document.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// A decoder may print nothing until its input has ended, so all of both sides is in flight.
class Decodes final : public Evaluation {
public:
    explicit Decodes(const ExpectationText& text) {
        const YamlFields fields = text.fields();
        const ChannelIndex input = text.reader.channel(fields.required("from"), Direction::send);
        if (text.reader.scenario.channels[input].content != ChannelContent::asterix) {
            fields.required("from").fail("a decoder's input must carry ASTERIX");
        }
        text.expectation.origin = Origin{.channels = {input}, .place = text.node.place};
        options_ = {.format = fields.required("adapter").parsed(parse_decoder_format,
                                                                "auto, jsonl or tshark"),
                    .ignored = read_paths(fields.find("ignore"), text.reader),
                    .only = read_paths(fields.find("only"), text.reader),
                    .tolerances = read_tolerances(fields, text.reader)};
        if (options_.format == DecoderFormat::automatic) {
            refuse_keys(fields, {"rename"}, "is not for the adapter 'auto': use 'mapping'");
        } else {
            refuse_keys(fields, {"mapping", "save_mapping"}, "needs the adapter 'auto'");
        }
        std::vector<std::string> files_read{text.node.place.file->name};
        if (const YamlNode* pinned = fields.find("mapping")) {
            files_read.push_back(text.reader.path(*pinned));
            options_.mapping = pinned->parsed([&](std::string_view) {
                return read_mapping(load_yaml(files_read.back()), text.reader.catalog());
            });
        }
        if (const YamlNode* saved = fields.find("save_mapping")) {
            mapping_path_ = text.reader.path(*saved);
            saved->parsed(
                [&](std::string_view) { refuse_to_overwrite(mapping_path_, files_read); });
        }
        if (const YamlNode* renamed = fields.find("rename")) {
            for (const YamlEntry& entry : renamed->entries()) {
                options_.renamed[entry.key.scalar] = read_paths(&entry.value, text.reader).front();
            }
        }
    }

    /// Without datagrams, a decoder can count only blocks as its packets.
    void take_input_packet(const Packet& packet) override {
        if (context().scenario.channels[input()].has_datagrams()) {
            keep_input(packet.payload);
            return;
        }
        BlockReader blocks(packet.payload);
        while (const auto block = blocks.next()) {
            keep_input(block->octets);
        }
    }

    void take_output_packet(const Packet& packet, Duration /*time*/) override {
        printed_.append(reinterpret_cast<const char*>(packet.payload.data()),
                        packet.payload.size());
        if (printed_.size() > context().scenario.kept_bytes) {
            context().refuse_to_keep("the decoder printed too much");
        }
    }

    Outcome finish() override {
        options_.admits = [&](const Record& record) {
            return context().expectation.filter.selection.admits(record);
        };
        TimedPacketSource sent(sent_);
        const DecoderComparison comparison =
            compare_decoder(sent, context().editions[input()], printed_, options_);
        if (!mapping_path_.empty() && !comparison.mapping.empty()) {
            OutputFile file(mapping_path_);
            file.write(to_yaml(comparison.mapping));
            file.commit();
        }
        Outcome outcome{.holds = comparison.agrees(),
                        .expected = "every value printed as it was sent",
                        .observed = describe(comparison)};
        if (!comparison.disagreements.empty()) {
            outcome.symptom = comparison.disagreements.front().path;
        }
        return outcome;
    }

private:
    [[nodiscard]] ChannelIndex input() const {
        return context().expectation.origin->channels.front();
    }

    void keep_input(Bytes payload) {
        sent_.push_back({.payload = {payload.begin(), payload.end()}});
        sent_octets_ += sizeof(TimedPacket) + payload.size();
        if (sent_octets_ > context().scenario.kept_bytes) {
            context().refuse_to_keep("the decoder's input is too long");
        }
    }

    DecoderOptions options_;
    std::string mapping_path_;

    TimedPackets sent_;
    std::uint64_t sent_octets_ = 0;
    std::string printed_;
};

}  // namespace

ExpectationKind decodes_kind() {
    return {
        "decodes",
        Subject::printed_text,
        false,
        {{"decodes",
          {"from", "adapter", "ignore", "only", "tolerance", "rename", "mapping", "save_mapping"}}},
        read_as<Decodes>};
}

}  // namespace northmark::scenarios
