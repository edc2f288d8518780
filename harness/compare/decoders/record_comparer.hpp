#pragma once

#include <map>
#include <set>
#include <span>
#include <tuple>

#include "harness/compare/decoders/adapter.hpp"
#include "harness/compare/decoders/record_pairing.hpp"
#include "harness/compare/decoders/sent_values.hpp"
#include "northmark/codec/record.hpp"

namespace northmark::decoders_detail {

/// Compares records that have been paired up, and keeps the tally.
class RecordComparer {
public:
    /// Both must outlive the comparer.
    RecordComparer(const DecoderAdapter& adapter, const DecoderOptions& options)
        : adapter_(adapter), options_(options) {}

    /// Call it once.
    [[nodiscard]] DecoderComparison compare(std::span<const RecordPair> pairs);

private:
    struct ShownValue;
    struct FieldValues;
    using ValuesByPath = std::map<std::string, FieldValues>;

    [[nodiscard]] ValuesByPath gather(const Record& sent, const PrintedRecord& printed) const;
    [[nodiscard]] std::string our_path_for(const Edition& edition,
                                           const std::string& printed) const;
    [[nodiscard]] bool agree(const SentValue& sent, const ShownValue& printed) const;
    [[nodiscard]] bool is_mapped() const { return options_.format == DecoderFormat::automatic; }
    [[nodiscard]] bool is_compared(const std::string& path) const;
    [[nodiscard]] std::vector<std::string> never_printed() const;
    void add_mapped_values(const Record& sent, const PrintedRecord& printed,
                           ValuesByPath& values) const;
    void compare_record(const ComparedRecord& sent, const PrintedRecord* printed);
    void compare_field(Disagreement place, const FieldValues& values, const ValuesByPath& all);
    void tally(Disagreement first_case);

    const DecoderAdapter& adapter_;
    const DecoderOptions& options_;
    std::map<std::string, Precision> precisions_;  ///< By the decoder's path.
    std::set<std::string> mapped_fields_;
    std::set<std::string> unmapped_fields_;
    std::uint64_t records_ = 0;
    std::uint64_t values_ = 0;
    std::map<std::tuple<std::string, std::string, Disagreement::Kind>, Disagreement> tally_;
};

}  // namespace northmark::decoders_detail
