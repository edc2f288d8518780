#pragma once

#include <cstdint>
#include <optional>

#include "northmark/codec/bytes.hpp"
#include "northmark/codec/fault.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// CAT and LEN.
inline constexpr std::size_t block_header_size = 3;
inline constexpr std::size_t largest_block_size = 65535;

/// A data block, as `BlockReader` finds it.
struct Block {
    Bytes octets;              ///< All of it, from the CAT octet on: 3 to 65,535 octets.
    std::uint64_t offset = 0;  ///< Of the CAT octet, in the datagram or the file.

    [[nodiscard]] Category category() const { return static_cast<Category>(octets.front()); }
};

/// LEN of the block that `data` opens with. `data` holds at least the header.
[[nodiscard]] inline std::size_t announced_length(Bytes data) {
    return std::to_integer<std::size_t>(data[1]) << 8 | std::to_integer<std::size_t>(data[2]);
}

/// Cuts a datagram's payload into blocks.
class BlockReader {
public:
    /// `base_offset` is added to every offset that comes from this payload.
    explicit BlockReader(Bytes payload, std::uint64_t base_offset = 0)
        : rest_(payload), offset_(base_offset) {}
    /// The blocks would outlive the octets.
    explicit BlockReader(Buffer&& payload, std::uint64_t base_offset = 0) = delete;

    /// Empty at the end of the payload, and at a fault.
    [[nodiscard]] std::optional<Block> next() {
        if (rest_.size() < block_header_size) {
            return std::nullopt;
        }
        const std::size_t length = announced_length(rest_);
        if (length < block_header_size || length > rest_.size()) {
            return std::nullopt;
        }
        const Block block{rest_.first(length), offset_};
        rest_ = rest_.subspan(length);
        offset_ += length;
        return block;
    }

    /// Once `next` has come back empty: the octets that are no block.
    [[nodiscard]] Bytes rest() const { return rest_; }

    /// Once `next` has come back empty: `block.length`, if any octets are left.
    [[nodiscard]] std::optional<Fault> fault() const {
        return rest_.empty() ? std::nullopt : std::optional(length_fault());
    }

private:
    [[nodiscard]] Fault length_fault() const;

    Bytes rest_;
    std::uint64_t offset_;
};

/// Appends a block's header, and returns its place for `end_block`.
std::size_t begin_block(Buffer& out, Category category);

/// Sets LEN to cover all from `start` to the end of `out`. False when that is over 65,535.
[[nodiscard]] bool end_block(Buffer& out, std::size_t start);

}  // namespace northmark
