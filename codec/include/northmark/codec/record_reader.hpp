#pragma once

#include <optional>

#include "northmark/codec/record.hpp"

namespace northmark {

/// Walks the records of one block. It allocates nothing, and never reads outside the block.
///
///     RecordReader records(edition, block);
///     while (const Record* record = records.next()) { ... }
///     if (const auto fault = records.fault()) { ... }
class RecordReader {
public:
    RecordReader(const Edition& edition, const Block& block) : record_(edition, block) {}

    /// The next record, valid until the next call. Null at the end of the block, and at a fault in
    /// its structure, after which nothing in the block can be trusted.
    [[nodiscard]] const Record* next() {
        const bool is_over = record_.end_ == record_.block_.octets.size() || fault_.has_value();
        return !is_over && walk() ? &record_ : nullptr;
    }

    /// Once `next` has come back null: what stopped it before the end, or `block.empty`.
    [[nodiscard]] std::optional<Fault> fault() const {
        if (record_.block_.octets.size() == block_header_size) [[unlikely]] {
            return Fault{.rule = Rule::block_empty,
                         .offset = record_.block_.offset,
                         .size = block_header_size};
        }
        // Returning an empty `fault_` would copy all its room, for every block.
        if (!fault_) [[likely]] {
            return std::nullopt;
        }
        return fault_;
    }

private:
    bool walk();
    bool walk_items(std::uint64_t frns);
    bool walk_to_selector();
    [[gnu::noinline]] void inherit_source();
    std::size_t measure_item(const Field& item, std::size_t begin);
    std::size_t measure_rfs(std::size_t begin);
    /// Takes a fault whose offset counts from the block's start.
    bool stop(const Fault& fault);
    [[gnu::cold]] bool stop_at_spare(std::uint64_t spare_frns);
    /// An FSPEC without an item; a `size` of 0 means that it runs past the block.
    [[gnu::cold]] bool stop_at_fspec(std::size_t size);

    Record record_;
    std::optional<Fault> fault_;
};

}  // namespace northmark
