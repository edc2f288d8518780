#pragma once

#include <vector>

#include "northmark/codec/record_reader.hpp"

namespace northmark {

/// Appends a fault for each record-level rule that the record breaks. Reuse `faults` and nothing
/// is allocated. Returns false when the records after this one in its block cannot be trusted,
/// because a length in it disagrees with its content.
bool check_record(const Record& record, std::vector<Fault>& faults);

/// Appends a fault for each rule that one element breaks: limits, codes, characters, fixed value.
/// Its offset counts from the start of the value's block.
void check_value(const Value& value, std::vector<Fault>& faults);

/// Walks and checks a whole block, and returns how many records were walked to their end.
std::size_t check_block(const Edition& edition, const Block& block, std::vector<Fault>& faults);

/// `category.unknown`, for a block that no edition is known for.
[[nodiscard]] Fault unknown_category(const Block& block);

}  // namespace northmark
