#include <filesystem>

#include "harness/io/packet_writer.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/scenario/expectations/comparing_evaluation.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

class Golden final : public ComparingEvaluation {
public:
    explicit Golden(const ExpectationText& text) {
        const YamlNode node = long_form(text.node, "recording");
        const YamlFields fields = node.fields(keys_of("golden"));
        path_ = text.reader.path(fields.required("recording"));
        read_options(fields, text);
    }

    void take_output_packet(const Packet& packet, Duration time) override {
        if (!window().contains(time)) {
            return;
        }
        if (context().updates_golden) {
            write(packet, time);
            return;
        }
        for_each_selected(packet, editions(), [&](ComparedRecord copy, const Record* /*record*/) {
            comparison_->add_to_b(std::move(copy));
        });
    }

    Outcome finish() override {
        const std::string expected = "the same records as " + path_;
        if (context().updates_golden) {
            return written_ == 0 ? context().nothing_matched(expected)
                                 : Outcome{.holds = true,
                                           .expected = expected,
                                           .observed = counted(written_, "packet") + " to write"};
        }
        Outcome outcome = outcome_beside("golden");
        if (recording_->error_count() > 0) {
            throw Error(path_ + " is damaged; 'northmark check' says where");
        }
        outcome.expected = expected;
        outcome.symptom.clear();
        return outcome;
    }

    std::string commit() override {
        if (!writer_) {
            return "";
        }
        writer_->commit();
        return "wrote " + path_;
    }

private:
    [[nodiscard]] Editions& editions() const {
        return context().editions[*context().expectation.channel];
    }

    void prepare() override {
        if (context().updates_golden) {
            return;
        }
        if (!std::filesystem::exists(path_)) {
            throw Error(path_ + " does not exist; --update-golden writes it");
        }
        recording_ = open_recordings({path_}, {.catalog = context().scenario.catalog.get()});
        comparison_ = std::make_shared<LiveComparison>(
            options_, context().scenario.kept_bytes,
            records_to_compare(*recording_, editions(), context().expectation.filter.selection));
    }

    /// The file gets its name only at `commit`.
    void write(const Packet& packet, Duration time) {
        const TimedPackets one{{time, {packet.payload.begin(), packet.payload.end()}}};
        TimedPacketSource source(one);
        SelectedPackets selected(source, editions(), context().expectation.filter.selection);
        if (const Packet* kept = selected.next()) {
            if (!writer_) {
                std::error_code left_to_the_writer;
                std::filesystem::create_directories(std::filesystem::path(path_).parent_path(),
                                                    left_to_the_writer);
                writer_ = open_writer(path_, {.inputs = context().scenario.recordings()});
            }
            writer_->write({.number = packet.number,
                            .time = context().facts.start + time,
                            .payload = kept->payload,
                            .flow = packet.flow});
            ++written_;
        }
    }

    std::string path_;

    std::shared_ptr<Recording> recording_;
    std::shared_ptr<PacketWriter> writer_;
    std::uint64_t written_ = 0;
};

}  // namespace

ExpectationKind golden_kind() {
    return {"golden",
            Subject::records,
            false,
            {{"golden", {"recording", "key", "ignore", "tolerance"}}},
            read_as<Golden>};
}

}  // namespace northmark::scenarios
