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
            uses_.push_back({{columns_, columns_.reader().row_of(record), layout->outcomes()},
                             layout->outcomes(),
                             layout->size()});
        }
    }

    /// Appends the facts of all the block's records and shows each to `count`; or does nothing and
    /// returns false, unless each has a known layout that `admits` takes.
    template <typename Admits, typename Count>
    bool take(const Block& block, std::vector<RecordFacts>& records, const Admits& admits,
              const Count& count) {
        LayoutUse* const first = find(block, block_header_size, admits);
        if (first == nullptr) [[unlikely]] {
            return false;
        }
        if (block_header_size + first->size < block.octets.size()) {
            return take_several(*first, block, records, admits, count);
        }
        count(append_facts(*first, block, block_header_size, records));
        return true;
    }

    /// For one record that had to be walked. False if its layout is not known.
    bool take(const Record& record, std::vector<RecordFacts>& records) {
        const std::size_t begin = record.offset_in_block();
        const RecordLayout* layout = layouts_.find(record.block(), begin);
        if (layout != nullptr) {
            append_facts(uses_[layout->index()], record.block(), begin, records)
                .inherit(inherits_source_ ? record.source() : std::nullopt);
        }
        return layout != nullptr;
    }

    /// For any record. It is not counted.
    [[nodiscard, gnu::noinline]] RecordFacts read(const Record& record,
                                                  const RuleOutcomes& outcomes) {
        return facts_of(columns_, columns_.reader().row_of(record), record.block().offset,
                        outcomes);
    }

    void add_to(RequirementTally& tally) const {
        for (const LayoutUse& use : uses_) {
            tally.add(use.outcomes, use.records);
        }
    }

private:
    struct LayoutUse {
        FactPlaces places;
        RuleOutcomes outcomes;
        std::size_t size = 0;
        std::uint64_t records = 0;
    };

    template <typename Admits>
    LayoutUse* find(const Block& block, std::size_t begin, const Admits& admits) {
        const RecordLayout* layout = layouts_.find(block, begin);
        LayoutUse* use = layout != nullptr ? &uses_[layout->index()] : nullptr;
        return use != nullptr && admits(use->places, &block.octets[begin]) ? use : nullptr;
    }

    template <typename Admits, typename Count>
    [[gnu::noinline, gnu::flatten]] bool take_several(LayoutUse& first, Block block,
                                                      std::vector<RecordFacts>& records,
                                                      Admits admits, Count count) {
        found_.assign(1, &first);
        for (std::size_t begin = block_header_size + first.size; begin < block.octets.size();
             begin += found_.back()->size) {
            if (found_.emplace_back(find(block, begin, admits)) == nullptr) [[unlikely]] {
                return false;
            }
        }
        std::size_t begin = block_header_size;
        std::optional<Source> inherited;
        for (LayoutUse* use : found_) {
            RecordFacts& facts = append_facts(*use, block, begin, records);
            if (inherits_source_) {
                facts.inherit(inherited);
                inherited =
                    facts.has(RecordFacts::has_source) ? std::optional(facts.source) : std::nullopt;
            }
            count(facts);
            begin += use->size;
        }
        return true;
    }

    static RecordFacts& append_facts(LayoutUse& use, const Block& block, std::size_t begin,
                                     std::vector<RecordFacts>& records) {
        RecordFacts& facts = records.emplace_back(use.places.common());
        facts.octets = block.octets.subspan(begin, use.size);
        facts.offset = block.offset + begin;
        use.places.read(facts.octets.data(), facts);
        ++use.records;
        return facts;
    }

    RoleColumns columns_;
    bool inherits_source_;
    ValidLayouts layouts_;
    std::vector<LayoutUse> uses_;  ///< By `RecordLayout::index`.
    std::vector<LayoutUse*> found_;
};

}  // namespace northmark::check_detail
