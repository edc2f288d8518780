#include "harness/compare/decoders/comparison.hpp"

#include <algorithm>
#include <list>
#include <set>

#include <fmt/format.h>

#include "harness/compare/decoders/record_comparer.hpp"
#include "harness/records/record_loop.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

/// The printed records that are not yet paired: by packet, or all in one queue if none names one.
class PrintedQueues {
public:
    explicit PrintedQueues(const std::vector<decoders_detail::PrintedRecord>& records)
        : is_by_packet_(std::any_of(records.begin(), records.end(),
                                    [](const auto& record) { return record.packet.has_value(); })) {
        for (const decoders_detail::PrintedRecord& record : records) {
            queues_[record.packet.value_or(0)].push_back(&record);
        }
    }

    /// Null when none is left for the packet.
    const decoders_detail::PrintedRecord* take(std::uint64_t packet) {
        auto& queue = queues_[is_by_packet_ ? packet : 0];
        if (queue.empty()) {
            return nullptr;
        }
        const decoders_detail::PrintedRecord* record = queue.front();
        queue.pop_front();
        return record;
    }

    /// Those that are left, but for the ones of `excused` packets.
    void report_rest(const std::set<std::uint64_t>& excused,
                     decoders_detail::RecordComparer& comparer) const {
        for (const auto& [packet, queue] : queues_) {
            if (!excused.contains(packet)) {
                for (const decoders_detail::PrintedRecord* record : queue) {
                    comparer.add_extra_record(*record);
                }
            }
        }
    }

private:
    bool is_by_packet_;
    std::map<std::uint64_t, std::list<const decoders_detail::PrintedRecord*>> queues_;
};

}  // namespace

std::optional<DecoderFormat> parse_decoder_format(std::string_view name) {
    if (name == "jsonl") {
        return DecoderFormat::jsonl;
    }
    return name == "tshark" ? std::optional(DecoderFormat::tshark) : std::nullopt;
}

std::string Disagreement::message() const {
    return fmt::format(
        "{}{}: sent {}, printed {}{}{}", path, edition.empty() ? "" : " (" + edition + ')',
        kind == Kind::extra ? "nothing" : sent, kind == Kind::missing ? "nothing" : printed,
        packet == 0 ? "" : fmt::format(" in packet {}", packet),
        count > 1 ? fmt::format(", and {} more", count - 1) : "");
}

std::string describe(const DecoderComparison& comparison) {
    std::string text = fmt::format("{} of {} compared", counted(comparison.values, "value"),
                                   counted(comparison.records, "record"));
    if (comparison.unreadable) {
        text += "\nthe output is unreadable: " + *comparison.unreadable;
    }
    constexpr std::size_t most_listed = 500;
    const std::span all(comparison.disagreements);
    for (const Disagreement& disagreement : all.first(std::min(all.size(), most_listed))) {
        text += '\n' + disagreement.message();
    }
    if (all.size() > most_listed) {
        text += "\nand " + counted(all.size() - most_listed, "more disagreement");
    }
    return text;
}

DecoderComparison compare_decoder(PacketSource& sent, Editions& editions, std::string_view printed,
                                  const DecoderOptions& options) {
    const decoders_detail::DecoderAdapter& adapter = options.format == DecoderFormat::tshark
                                                         ? decoders_detail::tshark_adapter()
                                                         : decoders_detail::jsonl_adapter();
    const decoders_detail::PrintedText text = decoders_detail::read_printed_text(adapter, printed);
    PrintedQueues queues(text.records);
    decoders_detail::RecordComparer comparer(adapter, options);
    // A record that is left out may have been misread as several.
    std::set<std::uint64_t> excused;
    while (const Packet* packet = sent.next()) {
        for_each_record(
            *packet, editions,
            [&](const Record& record) {
                const decoders_detail::PrintedRecord* counterpart = queues.take(packet->number);
                if (!options.admits || options.admits(record)) {
                    comparer.compare(packet->number, record, counterpart);
                } else {
                    excused.insert(packet->number);
                }
            },
            [&](const Fault&, Category, Bytes) { excused.insert(packet->number); });
    }
    queues.report_rest(excused, comparer);

    DecoderComparison comparison = comparer.result();
    comparison.unreadable = text.fault;
    return comparison;
}

}  // namespace northmark
