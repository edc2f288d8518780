#include "harness/io/blocks/block_recogniser.hpp"

#include <algorithm>

#include "harness/io/inputs/octets.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark::io_detail {
namespace {

const Catalog& built_in_definitions() {
    static const Catalog catalog;
    return catalog;
}

bool walks_under(const Edition& edition, Bytes block) {
    // The sender may use another edition of the expansion.
    const BlockEnd end = for_each_record(edition, Block{block}, [](const Record&) {});
    return !end.fault || end.is_in_last_record;
}

/// Text, and one octet repeated, walk all too easily: "0" is CAT048.
bool is_text_or_filler(Bytes block) {
    return std::ranges::count(block.first(4), block.front()) == 4 || is_plain_text(block);
}

/// Whether the first block's LEN is a little off, or has its octets swapped.
bool is_length_near(Bytes data, std::size_t size) {
    constexpr std::size_t few_octets = 8;
    constexpr std::size_t most_stray_octets = 32;
    constexpr std::size_t most_absent_octets = 256;
    if (data.size() < block_header_size) {
        return true;
    }
    const std::size_t length = announced_length(data);
    if (length < block_header_size) {
        return size <= few_octets;
    }
    return (size <= length + most_stray_octets && length <= size + most_absent_octets) ||
           u16_at(data, 1, std::endian::little) == size;
}

}  // namespace

BlockRecogniser::BlockRecogniser(const Catalog* catalog)
    : catalog_(catalog != nullptr ? catalog : &built_in_definitions()) {
    for (const Category category : catalog_->categories()) {
        known_.set(number_of(category));
    }
}

const Edition* BlockRecogniser::fitting_edition(Bytes block) {
    if (block.size() <= block_header_size || block.size() > largest_block_size ||
        !is_known(block.front()) || is_text_or_filler(block)) {
        return nullptr;
    }
    const Edition*& last_fit = last_fit_[u8_at(block, 0)];
    if (last_fit != nullptr && walks_under(*last_fit, block)) {
        return last_fit;
    }
    const auto category = static_cast<Category>(block.front());
    const std::vector<Version> versions = catalog_->versions(category);
    for (auto version = versions.rbegin(); version != versions.rend(); ++version) {
        const Edition* edition = catalog_->find(category, *version);
        if (edition != last_fit && walks_under(*edition, block)) {
            last_fit = edition;
            return edition;
        }
    }
    return nullptr;
}

bool BlockRecogniser::opens_with_valid_block(Bytes data) {
    const auto block = BlockReader(data).next();
    return block && fitting_edition(block->octets) != nullptr;
}

bool BlockRecogniser::is_valid(Bytes data) {
    constexpr int most_blocks_tried = 8;
    if (!is_whole_blocks(data)) {
        return false;
    }
    for (int count = 0; count < most_blocks_tried && !data.empty(); ++count) {
        if (opens_with_valid_block(data)) {
            return true;
        }
        data = data.subspan(announced_length(data));
    }
    return false;
}

bool BlockRecogniser::opens_with_record(Bytes data) const {
    const Edition* edition = data.size() > block_header_size
                                 ? catalog_->newest(static_cast<Category>(data.front()))
                                 : nullptr;
    const Block block{data.first(std::min(data.size(), largest_block_size))};
    return edition != nullptr && RecordReader(*edition, block).next() != nullptr;
}

Likeness BlockRecogniser::likeness(Bytes data, std::size_t missing) {
    if (missing == 0 && is_whole_blocks(data)) {
        return is_valid(data) ? Likeness::valid : Likeness::strong;
    }
    if (data.empty() || !is_known(data.front()) || is_plain_text(data)) {
        return Likeness::none;
    }
    if (opens_with_valid_block(data) || (missing == 0 && fitting_edition(data) != nullptr)) {
        return Likeness::strong;
    }
    const bool has_header = data.size() >= block_header_size;
    const bool is_cut_in_block = missing != 0 && has_header &&
                                 announced_length(data) > data.size() &&
                                 announced_length(data) <= data.size() + missing;
    if (is_cut_in_block || is_length_near(data, data.size() + missing)) {
        return Likeness::near;
    }
    // Countless protocols open with their version, 1 or 2.
    return u8_at(data, 0) > 2 || opens_with_record(data) ? Likeness::weak : Likeness::none;
}

bool is_plain_text(Bytes data) {
    constexpr std::size_t most_octets_tried = 256;
    const Bytes start = data.first(std::min(data.size(), most_octets_tried));
    const auto is_control = [](std::byte octet) {
        const auto code = std::to_integer<unsigned char>(octet);
        return code < ' ' && code != '\t' && code != '\n' && code != '\r';
    };
    const auto is_beyond_ascii = [](std::byte octet) { return octet >= std::byte{0x7f}; };
    return !start.empty() && std::ranges::none_of(start, is_control) &&
           4 * std::ranges::count_if(start, is_beyond_ascii) < std::ssize(start);
}

}  // namespace northmark::io_detail
