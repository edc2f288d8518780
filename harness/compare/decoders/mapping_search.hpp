#pragma once

#include <span>

#include "harness/compare/decoders/mapping.hpp"
#include "harness/compare/decoders/record_pairing.hpp"

namespace northmark::decoders_detail {

/// Adds to `pinned` what each further key of the decoder stands for. A key is matched within its
/// item: by name, else by position, and by value only where position cannot decide. So a wrong
/// value never moves a key to the field that it happens to fit.
[[nodiscard]] DecoderMapping find_mapping(std::span<const RecordPair> pairs, DecoderMapping pinned);

}  // namespace northmark::decoders_detail
