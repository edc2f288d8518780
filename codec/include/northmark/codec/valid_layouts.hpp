#pragma once

#include <array>
#include <vector>

#include "northmark/codec/places.hpp"
#include "northmark/codec/record.hpp"
#include "northmark/codec/requirement.hpp"

// A sender has a handful of layouts of record. Once one record of a layout has passed every rule,
// another needs no walk: it passes if it agrees in all but its free values, and each of those is
// legal. An element is free unless it selects a layout, or which rules apply. A rule that reads
// free values must come out as it did for the sample: a range of values mostly shows that without
// the rule.
namespace northmark {

/// What the records of one layout have in common.
enum class LayoutScope : std::uint8_t {
    valid,      ///< Their structure, and that they break no rule.
    values,     ///< Their structure, and that each value by itself is legal.
    structure,  ///< Only the places of their fields. No rule is looked at.
};

class RecordLayout {
public:
    /// `is_decisive` marks the elements that are not free, by their index.
    RecordLayout(const Record& sample, const std::vector<bool>& is_decisive, std::size_t index,
                 LayoutScope scope);

    [[nodiscard]] std::size_t size() const { return size_; }
    /// Layouts are numbered from 0 as they are learnt.
    [[nodiscard]] std::size_t index() const { return index_; }
    /// The same for every record that passes.
    [[nodiscard]] const RuleOutcomes& outcomes() const { return outcomes_; }

    /// Whether the record at octet `begin` of `block` has this layout, and breaks no rule.
    [[nodiscard]] bool passes(Bytes block, std::size_t begin, std::vector<Fault>& scratch) const {
        if (!has_fixed_bits(block, begin)) {
            return false;
        }
        const std::byte* record = &block[begin];
        for (const FreeValue& value : free_values_) {
            if (!value.screen.clears(value.place.bits_in(record)) &&
                !is_legal(value, block, begin, scratch)) [[unlikely]] {
                return false;
            }
        }
        return always_evaluated_ == 0 ||
               come_out_alike(std::span(dependences_).first(always_evaluated_), block, begin);
    }

private:
    friend class ValidLayouts;

    /// The bits that are not free, as they lie in memory.
    struct Word {
        std::ptrdiff_t octet = 0;
        std::uint64_t mask = 0;
        std::uint64_t bits = 0;
    };
    /// One that can break a rule. The screen's offset counts from the FSPEC.
    struct FreeValue {
        LayoutPlace place;
        detail::Screen screen;
        /// If set, the screen clears the values for which that one comes out as for the sample.
        std::optional<std::uint32_t> dependence;
    };

    /// An expression of a rule that reads free values, or without one, the test for all zeros.
    struct Dependence {
        const detail::CompiledExpression* expression = nullptr;
        detail::Operands operands;
        bool is_decided_by_yes = false;
        std::vector<std::pair<std::uint32_t, std::uint32_t>> bit_ranges;
        std::uint8_t outcome = 0;         ///< For the sample.
        std::vector<ColumnPlace> places;  ///< As in `OperandValues`.
    };
    class Reader;
    class RuleReader;

    [[nodiscard]] bool has_fixed_bits(Bytes block, std::size_t begin) const {
        if (begin + size() > block.size()) {
            return false;
        }
        std::uint64_t differences = 0;
        for (const Word& word : words_) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, &block[begin] + word.octet, sizeof bits);
            differences |= (bits & word.mask) ^ word.bits;
        }
        return differences == 0;
    }

    void add_words();
    [[nodiscard, gnu::noinline]] bool is_legal(const FreeValue& value, Bytes block,
                                               std::size_t begin,
                                               std::vector<Fault>& scratch) const;
    [[nodiscard, gnu::noinline]] static bool come_out_alike(std::span<const Dependence> dependences,
                                                            Bytes block, std::size_t begin);

    std::vector<Word> words_;
    std::vector<FreeValue> free_values_;
    std::vector<Dependence> dependences_;
    std::size_t always_evaluated_ = 0;  ///< The first of them, for which no range is known.
    RuleOutcomes outcomes_;
    std::size_t size_;
    std::size_t index_;
    Buffer fixed_;  ///< The sample, with its free bits zero.
    Buffer mask_;
};

/// The layouts of one edition that have been found valid, in bounded number. One thread at a time.
class ValidLayouts {
public:
    static constexpr std::size_t most_layouts = 2048;

    ValidLayouts() = default;
    explicit ValidLayouts(LayoutScope scope) : scope_(scope) {}

    /// The layout of the record at octet `begin` of `block`, if that is known and the record breaks
    /// no rule. Null says nothing: the record has to be walked and checked.
    [[nodiscard]] const RecordLayout* find(const Block& block, std::size_t begin) {
        const Branch branch = *descend(block.octets, begin);
        if (branch <= no_branch) {
            return nullptr;
        }
        const RecordLayout& layout = layouts_[static_cast<std::size_t>(branch) - 1];
        return layout.passes(block.octets, begin, scratch_) ? &layout : nullptr;
    }

    /// Whether `find` knows each record of the block.
    [[nodiscard]] bool find_all(const Block& block) {
        std::size_t begin = block_header_size;
        while (const RecordLayout* layout = find(block, begin)) {
            begin += layout->size();
            if (begin == block.octets.size()) {
                return true;
            }
        }
        return false;
    }

    /// Takes a record in which `check_record` found nothing that the scope is about. Returns its
    /// layout if that is new. Layouts that were returned before may move.
    const RecordLayout* learn(const Record& record);

private:
    /// Layout n - 1 if it is n above 0, and fork n - 1 if it is n below. The forks only pick a
    /// candidate, so a poor choice costs time and nothing else.
    using Branch = std::int16_t;
    static constexpr Branch no_branch = 0;

    struct Fork {
        std::size_t octet = 0;  ///< From the FSPEC.
        unsigned mask = 0;
        std::size_t layout = 0;  ///< Any of those below it. They agree before `octet`.
        std::array<Branch, 256> branches{};
    };

    /// A branch that is a fork looks at an octet past the block's end.
    [[nodiscard]] Branch* descend(Bytes block, std::size_t begin) {
        Branch* branch = &roots_[begin == block_header_size ? 0 : 1];
        while (*branch < no_branch) {
            Fork& fork = forks_[static_cast<std::size_t>(-*branch) - 1];
            if (begin + fork.octet >= block.size()) [[unlikely]] {
                break;
            }
            branch = &fork.branches[octet_at(block, begin + fork.octet) & fork.mask];
        }
        return branch;
    }
    /// Keeps the forks in the order of their octets, so that none looks at a free value.
    [[nodiscard]] bool insert(const RecordLayout& added, bool is_first_in_block);
    /// At the first octet in which they differ. It has no branches yet.
    [[nodiscard]] static std::optional<Fork> fork_between(const RecordLayout& known,
                                                          const RecordLayout& added);

    /// Some rules hold only for the first record of a block, and some only for the others.
    std::array<Branch, 2> roots_{};
    std::vector<Fork> forks_;
    std::vector<RecordLayout> layouts_;
    std::vector<bool> is_decisive_;
    LayoutScope scope_ = LayoutScope::valid;
    std::vector<Fault> scratch_;
};

}  // namespace northmark
