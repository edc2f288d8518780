#pragma once

#include "northmark/codec/record.hpp"

// The codec's fast paths for records of a known layout, compared with the walk and the checker.
namespace northmark::fuzzing {

/// Learns the layouts of the block's valid records. Whatever then passes by its layout, as it is or
/// with a bit flipped, passes the walk and every rule too.
void require_valid_layouts(const Edition& edition, const Block& block);

/// A template of each record, given that record's values, writes its octets.
void require_faithful_templates(const Edition& edition, const Block& block);

/// Every column of every row holds what the walk finds.
void require_faithful_columns(const Edition& edition, const Block& block);

}  // namespace northmark::fuzzing
