#pragma once

#include <memory>
#include <vector>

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
        if (layouts_.learn(record) != nullptr) {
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
                records.erase(records.begin() + static_cast<std::ptrdiff_t>(first), records.end());
                return false;
            }
            RecordFacts& facts = records.emplace_back(blank_);
            facts.octets = block.octets.subspan(begin, layout->size());
            facts.offset = block.offset + begin;
            const RecordFacts* before = begin == block_header_size ? nullptr : &facts - 1;
            read_placed_facts(*places_[layout->index()], before, facts);
            begin += layout->size();
        } while (begin < block.octets.size());
        return true;
    }

private:
    const stream_detail::FactPlan& plan_;
    ValidLayouts layouts_;
    std::vector<std::unique_ptr<stream_detail::FactPlaces>> places_;  ///< By `RecordLayout::index`.
    /// Copying these takes a few stores, where clearing takes a slow string instruction.
    RecordFacts blank_;
};

}  // namespace northmark::check_detail
