#include "harness/compare/decoders/comparison.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "harness/compare/decoders/mapping_search.hpp"
#include "harness/compare/decoders/record_comparer.hpp"
#include "harness/records/record_loop.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

using decoders_detail::DecoderAdapter;

const DecoderAdapter& adapter_for(DecoderFormat format) {
    if (format == DecoderFormat::automatic) {
        return decoders_detail::auto_adapter();
    }
    return format == DecoderFormat::tshark ? decoders_detail::tshark_adapter()
                                           : decoders_detail::jsonl_adapter();
}

struct SentRecords {
    std::vector<ComparedRecord> records;
    std::vector<bool> is_admitted;
    /// A decoder may print anything for what is damaged or left out: for these packets, or where it
    /// names none, before the records with these indexes.
    std::set<std::uint64_t> excused_packets;
    std::set<std::size_t> excused_places;
};

SentRecords read_sent_records(PacketSource& packets, Editions& editions,
                              const DecoderOptions& options, std::size_t most) {
    SentRecords sent;
    for (const Packet* packet = nullptr;
         sent.records.size() < most && (packet = packets.next()) != nullptr;) {
        const auto excuse = [&] {
            sent.excused_packets.insert(packet->number);
            sent.excused_places.insert(sent.records.size());
        };
        for_each_record(
            *packet, editions,
            [&](const Record& record) {
                sent.records.emplace_back(packet->number, record);
                sent.is_admitted.push_back(!options.admits || options.admits(record));
                if (!sent.is_admitted.back()) {
                    excuse();
                }
            },
            [&](const Fault&, Category, Bytes) { excuse(); });
    }
    return sent;
}

void drop_what_is_not_compared(std::vector<decoders_detail::RecordPair>& pairs,
                               const SentRecords& sent) {
    std::size_t place = 0;
    std::vector<decoders_detail::RecordPair> kept;
    for (const decoders_detail::RecordPair& pair : pairs) {
        if (pair.sent != nullptr) {
            place = static_cast<std::size_t>(pair.sent - sent.records.data()) + 1;
        }
        const bool is_compared = pair.sent != nullptr ? sent.is_admitted[place - 1]
                                 : pair.printed->packet
                                     ? !sent.excused_packets.contains(*pair.printed->packet)
                                     : !sent.excused_places.contains(place);
        if (is_compared) {
            kept.push_back(pair);
        }
    }
    pairs = std::move(kept);
}

/// The first few of a long list.
std::string listed(const std::vector<std::string>& entries) {
    const std::size_t shown = std::min<std::size_t>(entries.size(), 200);
    return fmt::format(
        "{}{}", fmt::join(std::span(entries).first(shown), ", "),
        shown < entries.size() ? fmt::format(", and {} more", entries.size() - shown) : "");
}

std::string describe_mapping(const DecoderComparison& comparison) {
    std::size_t alike = 0;
    std::vector<std::string> unused;
    std::map<std::string_view, std::vector<std::string>> others;
    for (const auto& [printed, key] : comparison.mapping) {
        if (key.field.empty()) {
            unused.push_back(printed);
        } else if (printed == to_string(key)) {
            ++alike;
        } else {
            others[to_string(key.basis)].push_back(fmt::format("{} = {}", printed, to_string(key)));
        }
    }
    std::string text;
    if (!comparison.mapping.empty()) {
        text = fmt::format("\nmapping: {} with our own path and unit", counted(alike, "key"));
    }
    for (const auto& [basis, keys] : others) {
        text += fmt::format("\n{}: {}", basis, listed(keys));
    }
    text += unused.empty() ? "" : "\nkeys that were not compared: " + listed(unused);
    return text + (comparison.never_printed.empty()
                       ? ""
                       : "\nfields that were never printed: " + listed(comparison.never_printed));
}

}  // namespace

std::optional<DecoderFormat> parse_decoder_format(std::string_view name) {
    if (name == "auto" || name == "jsonl") {
        return name == "auto" ? DecoderFormat::automatic : DecoderFormat::jsonl;
    }
    return name == "tshark" ? std::optional(DecoderFormat::tshark) : std::nullopt;
}

std::string Disagreement::message() const {
    return fmt::format(
        "{}{}: sent {}, printed {}{}{}{}", path, edition.empty() ? "" : " (" + edition + ')',
        kind == Kind::extra ? "nothing" : sent, kind == Kind::missing ? "nothing" : printed,
        packet == 0 ? "" : fmt::format(" in packet {}", packet),
        count > 1 ? fmt::format(", and {} more", count - 1) : "",
        count > 2 && confused_with.size() == 1
            ? "; each time it is the value of " + confused_with.front()
            : "");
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
    return text + describe_mapping(comparison);
}

DecoderComparison compare_decoder(PacketSource& sent, Editions& editions, std::string_view printed,
                                  const DecoderOptions& options) {
    const DecoderAdapter& adapter = adapter_for(options.format);
    decoders_detail::PrintedText text =
        decoders_detail::read_printed_text(adapter, printed, options.takes_start_only);
    const bool is_partial = text.has_stopped || options.is_text_cut;
    const SentRecords records =
        read_sent_records(sent, editions, options,
                          options.takes_start_only ? 2 * text.records.size() + 100'000 : SIZE_MAX);
    auto pairs = decoders_detail::pair_records(records.records, text.records, adapter);
    drop_what_is_not_compared(pairs, records);
    while (is_partial && !pairs.empty() && pairs.back().printed == nullptr) {
        pairs.pop_back();
    }

    DecoderOptions completed = options;
    if (options.format == DecoderFormat::automatic) {
        for (const auto& [record, shown] : pairs) {
            if (record != nullptr && shown != nullptr) {
                const auto index = static_cast<std::size_t>(shown - text.records.data());
                decoders_detail::tidy_explicit_items(*record->edition(), text.records[index]);
            }
        }
        completed.mapping = decoders_detail::find_mapping(pairs, options.mapping);
    }
    DecoderComparison comparison =
        decoders_detail::RecordComparer(adapter, completed).compare(pairs);
    comparison.unreadable = options.is_text_cut ? std::nullopt : text.fault;
    if (options.format == DecoderFormat::automatic && text.records.empty() && !text.fault &&
        !printed.empty()) {
        comparison.unreadable = "no key holds an item's number, such as \"I010\" or \"048_010\"";
    }
    return comparison;
}

}  // namespace northmark
