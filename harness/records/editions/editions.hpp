#pragma once

#include <array>
#include <bit>
#include <map>
#include <memory>
#include <vector>

#include "harness/records/editions/detector.hpp"
#include "harness/support/packet.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {

inline constexpr std::uint32_t no_leading_octets = 0x1'0000;

/// The two octets after the block's first FSPEC, if that has the first FRN.
[[nodiscard]] inline std::uint32_t leading_octets(const Block& block) {
    const Bytes data = block.octets;
    if (data.size() >= block_header_size + word_octets) [[likely]] {
        const std::uint64_t word = load_word(&data[block_header_size]);
        const std::uint64_t fx_zeros = ~word & 0x0101'0101'0101'0000;
        if (fx_zeros != 0 && word >> 63 != 0) [[likely]] {
            return static_cast<std::uint32_t>(word >> (std::bit_width(fx_zeros) - 17) & 0xFFFF);
        }
    }
    std::size_t last = block_header_size;  // Of the FSPEC.
    while (last + 2 < data.size() && (octet_at(data, last) & 1U) != 0) {
        ++last;
    }
    constexpr unsigned first_frn = 0x80;
    if (last + 2 >= data.size() || (octet_at(data, block_header_size) & first_frn) == 0) {
        return no_leading_octets;
    }
    return octet_at(data, last + 1) << 8 | octet_at(data, last + 2);
}

/// The SAC/SIC of a block's first record, read without walking it; absent when it opens with none.
[[nodiscard]] std::optional<Source> leading_source(const Edition& edition, const Block& block);

/// Tells which edition each block is in: the pinned one, or else the one that fits its source.
///
/// A source's edition is *settled* after its first blocks, and then stays. Until then `of` gives
/// the best so far, which is all that a live feed allows. For a recording, read through a
/// `LookAhead`, or `survey` it first. One thread at a time; the editions are safe to share.
class Editions {
public:
    /// How much of a file is surveyed before its first packet is used.
    static constexpr std::uint64_t surveyed_octets = std::uint64_t{16} << 20;

    /// Sources past this many share one choice for each category.
    static constexpr std::size_t most_sources = 4096;

    /// `catalog` must outlive this. Of pins that overlap, the narrower wins, and then the later.
    explicit Editions(const Catalog& catalog, std::vector<EditionPin> pins = {});

    [[nodiscard]] const Catalog& catalog() const { return *catalog_; }
    [[nodiscard]] const std::vector<EditionPin>& pins() const { return pins_; }

    /// Null for a category without a definition.
    [[nodiscard]] const Edition* of(const Block& block) {
        const Edition* known = known_edition(block);
        return known != nullptr ? known : choose(block);
    }

    /// The pinned edition or else the newest, for where there is no data to go by.
    [[nodiscard]] const Edition* preferred(Category category,
                                           std::optional<Source> source = {}) const;

    /// Learns from `packets`, to their end or for `most_octets`, and settles every source seen.
    /// Finds the edition even when what tells it apart comes late in a recording.
    void survey(PacketSource& packets, std::uint64_t most_octets = UINT64_MAX);

    /// Shows the packet's blocks to the sources that are not settled; true if there were any.
    bool observe(const Packet& packet) {
        BlockReader blocks(packet.payload);
        while (const auto block = blocks.next()) {
            if (known_edition(*block) == nullptr) [[unlikely]] {
                return observe_each(packet);
            }
        }
        return false;
    }

    /// By category and source. A category with one edition has one entry, without a source.
    [[nodiscard]] std::vector<EditionChoice> choices() const;
    /// The entry that covers a source's records, if its category was seen.
    [[nodiscard]] std::optional<EditionChoice> choice_for(Category category,
                                                          std::optional<Source> source) const;

private:
    friend class LookAhead;

    struct SourceState {
        Detector detector;
        bool is_settled = false;
    };
    struct CategoryState {
        const Edition* sole = nullptr;  ///< Set when there is nothing to choose from.
        const Edition* newest = nullptr;
        bool is_opened = false;
        bool opens_with_source = false;
        std::uint32_t last_source = 0;  ///< The octets that `last` was found by.
        SourceState* last = nullptr;
        const Edition* settled = nullptr;  ///< That of `last`, once it is settled.
    };
    using SourceKey = std::pair<Category, std::optional<Source>>;

    /// Without a search: the category's only edition, or that of the source that sent it last.
    [[nodiscard]] const Edition* known_edition(const Block& block) const {
        const CategoryState& category = categories_[number_of(block.category())];
        if (category.settled == nullptr) {
            return category.sole;
        }
        return !category.opens_with_source || leading_octets(block) == category.last_source
                   ? category.settled
                   : nullptr;
    }

    [[gnu::noinline]] bool observe_each(const Packet& packet);
    [[gnu::noinline]] const Edition* choose(const Block& block);
    /// Null when the block's category has no definition, or only one.
    SourceState* state_of(const Block& block);
    [[gnu::noinline]] SourceState& find_or_add(SourceKey key);
    [[gnu::noinline]] void open_category(Category category);
    [[nodiscard]] EditionPin pin_for(Category category, std::optional<Source> source) const;
    [[gnu::noinline]] void show(const Block& block, Detector& detector);

    const Catalog* catalog_;
    std::vector<EditionPin> pins_;
    std::array<CategoryState, 256> categories_{};
    std::map<SourceKey, SourceState> sources_;
    std::map<const Edition*, ValidLayouts> valid_layouts_;  ///< To make a survey quick.
};

}  // namespace northmark
