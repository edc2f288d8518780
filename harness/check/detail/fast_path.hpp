#pragma once

#include <memory>
#include <vector>

#include "harness/check/detail/requirement_tally.hpp"
#include "harness/check/stream_rules/detail/fact_plan.hpp"

namespace northmark::check_detail {

/// Takes the facts from blocks of one edition whose records all have layouts that were found valid
/// before, and that so add nothing to the findings or the coverage.
class FastPath {
public:
    /// `plan` must outlive this.
    explicit FastPath(const stream_detail::FactPlan& plan) : plan_(plan) {}

    /// For a record in which the rules found nothing.
    [[gnu::noinline]] void learn(const Record& record) {
        if (const RecordLayout* layout = layouts_.learn(record)) {
            uses_.push_back({layout->outcomes()});
            places_.push_back(std::make_unique<stream_detail::FactPlaces>(plan_, record));
        }
    }

    /// Appends the facts of all the block's records, or of none and returns false.
    bool take(const Block& block, std::vector<RecordFacts>& records) {
        const std::size_t first = records.size();
        std::size_t begin = block_header_size;
        do {
            const RecordLayout* layout = layouts_.find(block, begin);
            if (layout == nullptr || !places_[layout->index()]->is_usable()) [[unlikely]] {
                take_back(block, begin);
                records.erase(records.begin() + static_cast<std::ptrdiff_t>(first), records.end());
                return false;
            }
            RecordFacts& facts = records.emplace_back(blank_);
            facts.octets = block.octets.subspan(begin, layout->size());
            facts.offset = block.offset + begin;
            facts.stream_applied = layout->outcomes().stream_applied;
            facts.stream_holding = layout->outcomes().stream_holding;
            ++uses_[layout->index()].records;
            const RecordFacts* before = begin == block_header_size ? nullptr : &facts - 1;
            read_placed_facts(*places_[layout->index()], before, facts);
            begin += layout->size();
        } while (begin < block.octets.size());
        return true;
    }

    void add_to(RequirementTally& tally) const {
        for (const LayoutUse& use : uses_) {
            tally.add(use.outcomes, use.records);
        }
    }

private:
    struct LayoutUse {
        RuleOutcomes outcomes;
        std::uint64_t records = 0;
    };

    /// The records before `end` will be walked and counted again.
    [[gnu::noinline]] void take_back(const Block& block, std::size_t end) {
        for (std::size_t begin = block_header_size; begin < end;) {
            const RecordLayout& layout = *layouts_.find(block, begin);
            --uses_[layout.index()].records;
            begin += layout.size();
        }
    }

    const stream_detail::FactPlan& plan_;
    ValidLayouts layouts_;
    std::vector<LayoutUse> uses_;                                     ///< By `RecordLayout::index`.
    std::vector<std::unique_ptr<stream_detail::FactPlaces>> places_;  ///< By `RecordLayout::index`.
    /// Copying these takes a few stores, where clearing takes a slow string instruction.
    RecordFacts blank_;
};

}  // namespace northmark::check_detail
