#pragma once

#include <vector>

#include "northmark/codec/record.hpp"

namespace northmark::detail {

/// Appends a fault for each presence rule that the record breaks. Offsets count from its block.
void check_presence(const Record& record, std::vector<Fault>& faults);

}  // namespace northmark::detail
