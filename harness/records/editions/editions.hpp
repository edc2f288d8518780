#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include "harness/records/editions/detector.hpp"
#include "harness/support/packet.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {

/// The SAC/SIC of a block's first record, read without walking it; absent when it opens with none.
[[nodiscard]] std::optional<Source> leading_source(const Edition& edition, const Block& block);

/// Tells which edition each block is in: the pinned one, or else the one that fits its source.
///
/// A source's edition is *settled* after its first blocks, and then stays. Until then `of` gives
/// the best so far, which is all that a live feed allows. For a recording, read through a
/// `LookAhead`, or `survey` it first. One thread at a time; the editions are safe to share.
class Editions {
public:
    /// Sources past this many share one choice for each category.
    static constexpr std::size_t most_sources = 4096;

    /// `catalog` must outlive this. Of pins that overlap, the narrower wins, and then the later.
    explicit Editions(const Catalog& catalog, std::vector<EditionPin> pins = {});

    [[nodiscard]] const Catalog& catalog() const { return *catalog_; }
    [[nodiscard]] const std::vector<EditionPin>& pins() const { return pins_; }

    /// Null for a category without a definition.
    [[nodiscard]] const Edition* of(const Block& block) {
        const Edition* sole = categories_[number_of(block.category())].sole;
        return sole != nullptr ? sole : choose(block);
    }

    /// The pinned edition or else the newest, for where there is no data to go by.
    [[nodiscard]] const Edition* preferred(Category category,
                                           std::optional<Source> source = {}) const;

    /// Learns from `packets`, to their end or for `most_octets`, and settles every source seen.
    /// Finds the edition even when what tells it apart comes late in a recording.
    void survey(PacketSource& packets, std::uint64_t most_octets = UINT64_MAX);

    /// Shows the packet's blocks to the sources that are not settled; true if there were any.
    bool observe(const Packet& packet);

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
    };
    using SourceKey = std::pair<Category, std::optional<Source>>;

    const Edition* choose(const Block& block);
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
