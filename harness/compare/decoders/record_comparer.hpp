#pragma once

#include <map>
#include <tuple>

#include "harness/compare/decoders/adapter.hpp"
#include "northmark/codec/record.hpp"

namespace northmark::decoders_detail {

/// Compares records that have been paired up, and keeps the tally.
class RecordComparer {
public:
    /// Both must outlive the comparer.
    RecordComparer(const DecoderAdapter& adapter, const DecoderOptions& options)
        : adapter_(adapter), options_(options) {}

    /// `printed` is null when the decoder printed nothing for the record.
    void compare(std::uint64_t packet, const Record& sent, const PrintedRecord* printed);
    void add_extra_record(const PrintedRecord& printed);

    [[nodiscard]] DecoderComparison result() const;

private:
    struct SentValue;
    struct FieldValues;
    using ValuesByPath = std::map<std::string, FieldValues>;

    [[nodiscard]] ValuesByPath gather(const Record& sent, const PrintedRecord& printed) const;
    [[nodiscard]] std::string our_path_for(const Edition& edition,
                                           const std::string& printed) const;
    [[nodiscard]] bool agree(const SentValue& sent, const std::string& printed) const;
    void compare_field(Disagreement place, const FieldValues& values);
    void tally(Disagreement first_case);

    const DecoderAdapter& adapter_;
    const DecoderOptions& options_;
    std::uint64_t records_ = 0;
    std::uint64_t values_ = 0;
    std::map<std::tuple<std::string, std::string, Disagreement::Kind>, Disagreement> tally_;
};

}  // namespace northmark::decoders_detail
