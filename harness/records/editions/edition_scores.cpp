#include "harness/records/editions/edition_scores.hpp"

#include <algorithm>
#include <tuple>

namespace northmark {

EditionScores::EditionScores(std::vector<Version> candidates)
    : candidates_(std::move(candidates)), scores_(candidates_.size()) {}

void EditionScores::enter(const std::vector<Fit>& fits, std::uint64_t weight) {
    blocks_ += weight;
    for (std::size_t index = 0; index < scores_.size(); ++index) {
        scores_[index].broken += fits[index] >= Fit::broken ? weight : 0;
        scores_[index].faulty += fits[index] >= Fit::faulty ? weight : 0;
        scores_[index].doubtful += fits[index] >= Fit::doubtful ? weight : 0;
    }
}

/// Only structure decides, since an older edition with laxer limits would hide real errors. A
/// corrupt block may walk under an older edition by chance, so that one must rescue most of the
/// blocks, or else more than a few and nearly all that the newer one fails on.
bool EditionScores::clearly_beats(const Score& older, const Score& newer) const {
    constexpr std::uint64_t a_few = 10;
    constexpr std::uint64_t rescued_for_each_left = 4;
    if (older.broken >= newer.broken) {
        return false;
    }
    const std::uint64_t rescued = newer.broken - older.broken;
    return rescued * 2 > blocks_ ||
           (rescued > a_few && rescued >= older.broken * rescued_for_each_left);
}

Version EditionScores::leader() const {
    std::size_t leading = candidates_.size() - 1;
    for (std::size_t index = leading; index-- > 0;) {
        if (clearly_beats(scores_[index], scores_[leading])) {
            leading = index;
        }
    }
    return candidates_[leading];
}

const EditionScores::Score& EditionScores::score_of(Version version) const {
    const auto index = std::ranges::find(candidates_, version) - candidates_.begin();
    return scores_.at(static_cast<std::size_t>(index));
}

std::vector<Version> EditionScores::as_good_as(Version version) const {
    std::vector<Version> others;
    for (std::size_t index = candidates_.size(); index-- > 0;) {
        const Score& score = scores_[index];
        if (candidates_[index] != version && score.broken * 2 < blocks_ &&
            score <= score_of(version)) {
            others.push_back(candidates_[index]);
        }
    }
    return others;
}

std::vector<Version> EditionScores::better_than(Version version) const {
    const auto errors_of = [this](Version each) {
        return std::tie(score_of(each).broken, score_of(each).faulty);
    };
    std::vector<Version> others = as_good_as(version);
    if (others.empty()) {
        return others;
    }
    const auto fewest = errors_of(*std::ranges::min_element(others, {}, errors_of));
    std::erase_if(others, [&](Version other) {
        return errors_of(other) != fewest || fewest == errors_of(version);
    });
    return others;
}

}  // namespace northmark
