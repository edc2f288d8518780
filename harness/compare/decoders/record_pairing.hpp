#pragma once

#include <span>
#include <vector>

#include "harness/compare/decoders/adapter.hpp"
#include "harness/compare/diff/compared_record.hpp"

namespace northmark::decoders_detail {

/// One side is null for a record that the decoder dropped or invented.
struct RecordPair {
    const ComparedRecord* sent = nullptr;
    const PrintedRecord* printed = nullptr;
};

/// Pairs the records in order: within each packet, if the decoder names packets. Where the values
/// show that it has dropped or invented records, those stay single, and the rest pair as they
/// should.
[[nodiscard]] std::vector<RecordPair> pair_records(std::span<const ComparedRecord> sent,
                                                   std::span<const PrintedRecord> printed,
                                                   const DecoderAdapter& adapter);

}  // namespace northmark::decoders_detail
