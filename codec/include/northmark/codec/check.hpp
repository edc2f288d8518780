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

/// `item.length`, if a length in the record disagrees with its content. The records after it in
/// its block cannot be trusted then.
[[nodiscard]] std::optional<Fault> length_fault(const Record& record);

/// Where `for_each_record` stopped in a block.
struct BlockEnd {
    std::optional<Fault> fault;  ///< Empty if every octet of the block is in a record.
    Bytes rest;                  ///< The octets that are in no record.
    /// The fault is the `length_fault` of the last record taken, which `check_record` finds too.
    bool is_in_last_record = false;
};

/// Calls `take(const Record&)` for each record of the block that can be trusted: up to a fault in
/// the structure, or up to and including a record with a `length_fault`.
template <typename Take>
BlockEnd for_each_record(const Edition& edition, const Block& block, Take take) {
    Bytes rest = block.octets.subspan(block_header_size);
    RecordReader records(edition, block);
    while (const Record* record = records.next()) {
        rest = rest.subspan(record->octets().size());
        take(*record);
        if ((record->frns() & record->uap_table().laid_out_frns) != 0 && !rest.empty()) {
            if (auto fault = length_fault(*record)) {
                return {fault, rest, true};
            }
        }
    }
    return {records.fault(), rest};
}

/// Walks and checks a whole block, and returns how many records were walked to their end.
std::size_t check_block(const Edition& edition, const Block& block, std::vector<Fault>& faults);

/// `category.unknown`, for a block that no edition is known for.
[[nodiscard]] Fault unknown_category(const Block& block);

}  // namespace northmark
