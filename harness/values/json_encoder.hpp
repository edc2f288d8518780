#pragma once

#include <functional>
#include <map>
#include <string_view>
#include <unordered_map>

#include "harness/records/editions/editions.hpp"
#include "harness/values/detail/line_template.hpp"
#include "harness/values/json_value.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark {

/// Turns JSON lines back into packets. Lines that follow each other with the same "packet" share
/// a datagram, and with the same "block" too, a block; a line without them has one to itself.
class JsonEncoder {
public:
    using PacketHandler = std::function<void(const Packet&)>;

    /// Lines that differ from an earlier one only in their values are encoded by a template.
    static constexpr std::size_t most_templates = 4096;

    /// `editions` gives the edition of a line that names none, and must outlive this.
    JsonEncoder(const Editions& editions, PacketHandler on_packet)
        : editions_(editions), on_packet_(std::move(on_packet)) {}

    /// Returns the rules that the line's record breaks; it is written all the same. They are valid
    /// until the next call. Throws `Error` for a line that cannot be encoded.
    const std::vector<Fault>& add(std::string_view line);

    /// Hands on the last packet.
    void finish();

private:
    /// The keys by which lines are put together.
    struct Grouping {
        std::optional<double> input;
        std::optional<double> packet;
        std::optional<double> block;
        Category category{};
    };

    bool add_by_template();
    void add_by_parser(std::string_view line, bool is_scanned);
    void learn(const JsonValue& line, const Edition& edition);
    const Edition& edition_of(const JsonValue& line) const;
    void encode_record(const JsonValue& line, const Edition& edition);
    void build_record(const JsonValue& items, const Edition& edition, bool has_former_scales);
    void place_record(const Grouping& grouping, std::optional<CaptureTime> time);
    void check_record(const Edition& edition);

    const Editions& editions_;
    PacketHandler on_packet_;
    std::map<const Edition*, RecordBuilder> builders_;
    values_detail::LineScanner scanner_;
    /// By outline.
    std::unordered_map<std::string, std::vector<values_detail::LineTemplate>> templates_;
    std::string outline_;
    std::size_t template_count_ = 0;
    std::vector<GivenElement> given_;  ///< Of the record that was built last.
    Buffer record_;                    ///< The record of the current line, in a block of its own.
    Buffer payload_;
    std::size_t block_start_ = 0;
    bool is_first_in_block_ = true;
    Grouping last_;
    Packet packet_;
    std::vector<Fault> faults_;
};

}  // namespace northmark
