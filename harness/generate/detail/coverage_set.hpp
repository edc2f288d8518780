#pragma once

#include "harness/generate/detail/prepared_traffic.hpp"

namespace northmark::generate_detail {

struct CoverageSet {
    std::vector<Buffer> blocks;  ///< One record each, all within a moment of midnight.
    /// What the definition has but its own rules allow in no record.
    std::vector<std::string> unreached;
};

/// Valid records that hold every message type, every item of every UAP, every part and subfield,
/// and the lowest and highest value of every number.
[[nodiscard]] CoverageSet coverage_set(const Edition& edition, std::uint64_t seed);

}  // namespace northmark::generate_detail
