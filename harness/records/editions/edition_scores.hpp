#pragma once

#include <cstdint>
#include <vector>

#include "harness/records/editions/block_reading.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// Keeps the score of the editions that one source's blocks might be in.
class EditionScores {
public:
    /// Oldest first.
    explicit EditionScores(std::vector<Version> candidates);

    [[nodiscard]] const std::vector<Version>& candidates() const { return candidates_; }

    /// Enters one block, which stands for `weight` blocks: its reading under each candidate.
    void enter(const std::vector<BlockReading>& readings, std::uint64_t weight);

    /// The newest edition, unless an older one clearly fits better. There is a candidate.
    [[nodiscard]] Version leader() const;
    /// The others that fit no worse than `version`, newest first. One that is broken by most of
    /// the blocks does not fit.
    [[nodiscard]] std::vector<Version> as_good_as(Version version) const;
    /// Those of them with fewer errors.
    [[nodiscard]] std::vector<Version> better_than(Version version) const;

    /// The others that would give other values, and that the blocks do not rule out. Newest first.
    [[nodiscard]] std::vector<Version> rivals_of(Version version) const;
    /// Whether most blocks are unfit under every candidate.
    [[nodiscard]] bool does_none_fit() const;

private:
    /// What speaks for one candidate against another, from the blocks that they read differently.
    struct Evidence {
        std::uint64_t differing = 0;
        std::uint64_t no_worse = 0;
        std::uint64_t better = 0;     ///< Of the blocks that both can walk.
        std::uint64_t advantage = 0;  ///< The sum of what the other's penalty is higher by.
        /// Blocks that look as well like the other's, cut short in their last item.
        std::uint64_t maybe_cut = 0;

        void add(const BlockReading& own, const BlockReading& other, std::uint64_t weight);
    };

    /// Blocks with that fit or a worse one.
    struct Score {
        std::uint64_t broken = 0;
        std::uint64_t faulty = 0;
        std::uint64_t doubtful = 0;

        friend auto operator<=>(const Score&, const Score&) = default;
    };

    [[nodiscard]] const Score& score_of(Version version) const;
    [[nodiscard]] std::size_t index_of(Version version) const;
    [[nodiscard]] const Evidence& evidence(std::size_t own, std::size_t other) const {
        return evidence_[own * candidates_.size() + other];
    }
    [[nodiscard]] bool clearly_beats(std::size_t older, std::size_t newer) const;

    std::vector<Version> candidates_;
    std::vector<Score> scores_;
    std::vector<std::uint64_t> unfit_;
    std::vector<Evidence> evidence_;
    std::uint64_t blocks_ = 0;
};

}  // namespace northmark
