#pragma once

#include <memory>
#include <vector>

#include "harness/check/stream_rules/detail/fact_plan.hpp"

namespace northmark::detail {

/// Takes the facts from blocks of one edition whose records all have shapes that were found sound
/// before, and that so add nothing to the findings or the coverage.
class Shortcut {
public:
    /// `plan` must outlive this.
    explicit Shortcut(const FactPlan& plan) : plan_(plan) {}

    /// For a record in which the rules found nothing.
    [[gnu::noinline]] void learn(const Record& record) {
        if (shapes_.learn(record) != nullptr) {
            places_.push_back(std::make_unique<FactPlaces>(plan_, record));
        }
    }

    /// Appends the facts of all the block's records, or of none and returns false.
    bool take(const Block& block, std::vector<RecordFacts>& records) {
        const std::size_t first = records.size();
        std::size_t begin = block_header_size;
        do {
            const SoundShape* shape = shapes_.find(block, begin);
            if (shape == nullptr || !places_[shape->index()]->is_usable()) [[unlikely]] {
                records.erase(records.begin() + static_cast<std::ptrdiff_t>(first), records.end());
                return false;
            }
            RecordFacts& facts = records.emplace_back(blank_);
            facts.octets = block.octets.subspan(begin, shape->size());
            facts.offset = block.offset + begin;
            const RecordFacts* before = begin == block_header_size ? nullptr : &facts - 1;
            read_placed_facts(*places_[shape->index()], before, facts);
            begin += shape->size();
        } while (begin < block.octets.size());
        return true;
    }

private:
    const FactPlan& plan_;
    SoundShapes shapes_;
    std::vector<std::unique_ptr<FactPlaces>> places_;  ///< By `SoundShape::index`.
    /// Copying these takes a few stores, where clearing takes a slow string instruction.
    RecordFacts blank_;
};

}  // namespace northmark::detail
