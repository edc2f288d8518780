#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/compare/decoders/mapping.hpp"
#include "harness/support/packet.hpp"

// Holds what another decoder printed against the records that it was given, field by field.
namespace northmark {

class Editions;
class Record;

enum class DecoderFormat : std::uint8_t {
    /// An object a record, as `decode --format jsonl` writes it. Records pair up within each
    /// "packet" or, if no line has that key, in order.
    jsonl,
    /// The output of `tshark -r FILE -T json -J "frame asterix"`. It shows nothing of SP, RE and
    /// fields over 64 bits, so those are not compared.
    tshark,
    /// JSON in any shape that has the item numbers in its keys. A mapping is found for it.
    automatic,
};

/// Takes "auto", "jsonl" and "tshark".
[[nodiscard]] std::optional<DecoderFormat> parse_decoder_format(std::string_view name);

/// A path such as "I010/202" stands for that field and all within it.
struct DecoderOptions {
    DecoderFormat format = DecoderFormat::jsonl;
    std::vector<std::string> ignored;
    std::vector<std::string>
        only;  ///< If any: nothing else is compared, and these must be printed.
    /// In the field's unit; the longest path that matches counts. Without one, a number agrees when
    /// it is less than half an LSB off.
    std::map<std::string, double> tolerances;
    /// From the decoder's path for a field to ours, where it uses another name.
    std::map<std::string, std::string> renamed;
    DecoderMapping mapping;  ///< For `automatic`: the keys that are pinned.
    /// Compare only the start of a long text, which may be cut anywhere if `is_text_cut` is set.
    bool takes_start_only = false;
    bool is_text_cut = false;
    /// When set, only the records that it admits are compared.
    std::function<bool(const Record&)> admits;
};

/// All the disagreements of one kind about one field of one edition.
struct Disagreement {
    enum class Kind : std::uint8_t {
        differs,
        missing,  ///< Sent, but not printed.
        extra,    ///< Printed, but not sent.
    };

    std::string path;  ///< "I010/202/VX"; just "CAT010" where a whole record is missing or extra.
    std::string edition;  ///< "1.1"; empty for an extra record.
    Kind kind = Kind::differs;
    std::uint64_t count = 0;

    // The first case.
    std::uint64_t packet = 0;
    std::string sent;
    std::string printed;
    /// The neighbouring fields whose value was printed in its place, in every case.
    std::vector<std::string> confused_with;

    /// "I010/202/VX (1.1): sent 4, printed 1 in packet 3, and 11 more"
    [[nodiscard]] std::string message() const;
};

struct DecoderComparison {
    std::uint64_t records = 0;                ///< Sent and admitted.
    std::uint64_t values = 0;                 ///< Those that were both sent and printed.
    std::vector<Disagreement> disagreements;  ///< In the order of their paths.
    /// Where and why the text is not in the format. What came before that is still compared.
    std::optional<std::string> unreadable;
    // Of `automatic`.
    DecoderMapping mapping;
    std::vector<std::string> never_printed;  ///< Fields that were sent. A whole item stands as one.

    /// False too when nothing was compared.
    [[nodiscard]] bool agrees() const { return values > 0 && disagreements.empty() && !unreadable; }
};

/// How much was compared, and then a line for each of the first 500 disagreements, and the mapping.
[[nodiscard]] std::string describe(const DecoderComparison& comparison);

/// `Packet::number` is the decoder's number for that packet. What cannot be walked in `sent` is
/// passed over, and so is whatever else the decoder printed for such a packet. Throws `Error`
/// when it printed too much to compare.
[[nodiscard]] DecoderComparison compare_decoder(PacketSource& sent, Editions& editions,
                                                std::string_view printed,
                                                const DecoderOptions& options);

}  // namespace northmark
