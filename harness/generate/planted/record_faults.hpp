#pragma once

#include "harness/generate/detail/prepared_traffic.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/rule.hpp"

namespace northmark::generate_detail {

struct RecordFaultOptions {
    IsFaultWanted is_wanted;
    std::optional<Category> unknown_category;
    CaptureTime start;
    std::uint64_t seed = 0;
    bool without_faults = false;
};

/// For each rule, a packet for each place where it can fire, up to a bound; at least one for each
/// requirement that a record or two can break; and a valid packet
/// before and after each. The checker has confirmed every label. They span a few seconds.
[[nodiscard]] PreparedPackets record_faults(const Edition& edition,
                                            const RecordFaultOptions& options);

}  // namespace northmark::generate_detail
