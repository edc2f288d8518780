#pragma once

#include <bitset>

#include "harness/generate/detail/prepared_traffic.hpp"
#include "northmark/codec/rule.hpp"

namespace northmark::generate_detail {

struct RecordFaultOptions {
    std::bitset<rule_count> rules;
    std::optional<Category> unknown_category;
    CaptureTime start;
    std::uint64_t seed = 0;
    bool without_faults = false;
};

/// For each rule, a packet for each place where it can fire, up to a bound; and a valid packet
/// before and after each. The checker has confirmed every label. They span a few seconds.
[[nodiscard]] PreparedPackets record_faults(const Edition& edition,
                                            const RecordFaultOptions& options);

}  // namespace northmark::generate_detail
