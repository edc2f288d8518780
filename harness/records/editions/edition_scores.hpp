#pragma once

#include <cstdint>
#include <vector>

#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// How a block fares under one edition. Presence rules are left out: an edition whose rules are
/// not known must not win for that.
enum class Fit : std::uint8_t {
    clean,
    doubtful,  ///< A field has a warning: an undefined code, or spare bits.
    faulty,    ///< A field has an error.
    broken,    ///< The structure is wrong.
};

/// Keeps the score of the editions that one source's blocks might be in.
class EditionScores {
public:
    /// Oldest first.
    explicit EditionScores(std::vector<Version> candidates);

    [[nodiscard]] const std::vector<Version>& candidates() const { return candidates_; }

    /// Enters one block, which stands for `weight` blocks: its fit under each candidate.
    void enter(const std::vector<Fit>& fits, std::uint64_t weight);

    /// The newest edition, unless an older one clearly fits better. There is a candidate.
    [[nodiscard]] Version leader() const;
    /// The others that fit no worse than `version`, newest first. One that is broken by most of
    /// the blocks does not fit.
    [[nodiscard]] std::vector<Version> as_good_as(Version version) const;
    /// Those of them with fewer errors.
    [[nodiscard]] std::vector<Version> better_than(Version version) const;

private:
    /// Blocks with that fit or a worse one.
    struct Score {
        std::uint64_t broken = 0;
        std::uint64_t faulty = 0;
        std::uint64_t doubtful = 0;

        friend auto operator<=>(const Score&, const Score&) = default;
    };

    [[nodiscard]] const Score& score_of(Version version) const;
    [[nodiscard]] bool clearly_beats(const Score& older, const Score& newer) const;

    std::vector<Version> candidates_;
    std::vector<Score> scores_;
    std::uint64_t blocks_ = 0;
};

}  // namespace northmark
