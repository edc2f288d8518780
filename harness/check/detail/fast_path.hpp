#pragma once

#include <vector>

#include "harness/check/detail/requirement_tally.hpp"
#include "harness/check/stream_rules/facts.hpp"

namespace northmark::check_detail {

/// Takes the facts from the records of one edition. Those with a layout that was found valid before
/// add nothing to the findings of the codec's rules or to the coverage, and need no walk.
class FastPath {
public:
    explicit FastPath(const Edition& edition)
        : columns_(fact_columns(edition)), inherits_source_(edition.definition().inherits_source) {}

    /// For a record in which the codec's rules found nothing.
    [[gnu::noinline]] void learn(const Record& record) {
        if (const RecordLayout* layout = layouts_.learn(record)) {
            uses_.push_back({columns_.reader().places_in(record), layout->outcomes()});
        }
    }

    /// Appends the facts of all the block's records, or of none and returns false. `admits` is
    /// asked about the facts of each.
    template <typename Admits>
    bool take(const Block& block, std::vector<RecordFacts>& records, const Admits& admits) {
        const std::size_t first = records.size();
        Row row{.block = block.octets, .begin = block_header_size};
        do {
            const RecordLayout* layout = layouts_.find(block, row.begin);
            if (layout == nullptr || !admits(read(*layout, row, block.offset,
                                                  records.emplace_back(blank_)))) [[unlikely]] {
                take_back(block, row.begin);
                records.erase(records.begin() + static_cast<std::ptrdiff_t>(first), records.end());
                return false;
            }
            ++uses_[layout->index()].records;
            row.begin += row.size;
            if (inherits_source_ && records.back().has(RecordFacts::has_source)) {
                row.inherited_source = records.back().source;
            }
        } while (row.begin < block.octets.size());
        return true;
    }

    /// As `take`, for one record that had to be walked.
    bool take(const Record& record, std::vector<RecordFacts>& records) {
        Row row{.block = record.block().octets,
                .begin = record.offset() - record.block().offset,
                .inherited_source = inherits_source_ ? record.source() : std::nullopt};
        const RecordLayout* layout = layouts_.find(record.block(), row.begin);
        if (layout != nullptr) {
            read(*layout, row, record.block().offset, records.emplace_back(blank_));
            ++uses_[layout->index()].records;
        }
        return layout != nullptr;
    }

    /// For any record. It is not counted.
    void read(const Record& record, const RuleOutcomes& outcomes, RecordFacts& facts) {
        facts.stream_applied = outcomes.stream_applied;
        facts.stream_holding = outcomes.stream_holding;
        read_facts(columns_, columns_.reader().row_of(record), record.block().offset, facts);
    }

    void add_to(RequirementTally& tally) const {
        for (const LayoutUse& use : uses_) {
            tally.add(use.outcomes, use.records);
        }
    }

private:
    struct LayoutUse {
        ColumnPlaces places;
        RuleOutcomes outcomes;
        std::uint64_t records = 0;
    };

    const RecordFacts& read(const RecordLayout& layout, Row& row, std::uint64_t block_offset,
                            RecordFacts& facts) {
        row.places = &uses_[layout.index()].places;
        row.words = &row.block[row.begin];
        row.size = layout.size();
        facts.stream_applied = layout.outcomes().stream_applied;
        facts.stream_holding = layout.outcomes().stream_holding;
        read_facts(columns_, row, block_offset, facts);
        return facts;
    }

    /// The records before `end` will be walked and counted again.
    [[gnu::noinline]] void take_back(const Block& block, std::size_t end) {
        for (std::size_t begin = block_header_size; begin < end;) {
            const RecordLayout& layout = *layouts_.find(block, begin);
            --uses_[layout.index()].records;
            begin += layout.size();
        }
    }

    RoleColumns columns_;
    bool inherits_source_;
    ValidLayouts layouts_;
    std::vector<LayoutUse> uses_;  ///< By `RecordLayout::index`.
    /// Copying these takes a few stores, where clearing takes a slow string instruction.
    RecordFacts blank_;
};

}  // namespace northmark::check_detail
