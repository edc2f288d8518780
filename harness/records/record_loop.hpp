#pragma once

#include <functional>

#include "harness/records/editions/editions.hpp"
#include "northmark/codec/check.hpp"

namespace northmark {

/// Walks a packet. Calls `take(const Record&)` for each record, and `miss(const Fault&, Category,
/// Bytes)` with the octets of whatever could not be walked: the rest of a block after a fault, a
/// block of an unknown category, or octets that are no block.
template <typename Take, typename Miss>
void for_each_record(const Packet& packet, Editions& editions, Take take, Miss miss) {
    BlockReader blocks(packet.payload, packet.base_offset);
    while (const auto block = blocks.next()) {
        const Edition* edition = editions.of(*block);
        if (edition == nullptr) {
            miss(unknown_category(*block), block->category(), block->octets);
            continue;
        }
        if (const BlockEnd end = for_each_record(*edition, *block, std::ref(take)); end.fault) {
            miss(*end.fault, block->category(), end.rest);
        }
    }
    if (const auto fault = blocks.fault()) {
        miss(*fault, static_cast<Category>(blocks.rest().front()), blocks.rest());
    }
}

/// As above, passing over what cannot be walked.
template <typename Take>
void for_each_record(const Packet& packet, Editions& editions, Take take) {
    for_each_record(packet, editions, take, [](const Fault&, Category, Bytes) {});
}

}  // namespace northmark
