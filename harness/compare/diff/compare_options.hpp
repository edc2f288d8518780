#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "harness/records/tolerance.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark {

/// Among the ignored paths: whatever differs while all values are equal, such as spare bits.
inline constexpr std::string_view encoding_path = "encoding";

/// A path, "I010/042" or "I010/042/X", stands for all below it too.
struct CompareOptions {
    /// With keys, records pair when these fields are equal, in any order. Without, by order.
    std::vector<std::string> keys;
    std::vector<std::string> ignored;
    std::vector<FieldTolerance> tolerances;
    /// How many records of each side are held while a partner is looked for.
    std::size_t window = 20'000;
    std::size_t max_listed = 10;
    bool is_any_order = false;  ///< Also without keys.
};

/// Throws `Error` for a path that no edition has, and for a tolerance on what is no number.
void validate(const CompareOptions& options, const Catalog& catalog);

}  // namespace northmark
