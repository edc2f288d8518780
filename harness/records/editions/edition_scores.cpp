#include "harness/records/editions/edition_scores.hpp"

#include <algorithm>
#include <tuple>

namespace northmark {
namespace {

constexpr std::uint64_t a_few = 10;
constexpr std::uint64_t clear_ratio = 4;

}  // namespace

EditionScores::EditionScores(std::vector<Version> candidates)
    : candidates_(std::move(candidates)),
      scores_(candidates_.size()),
      unfit_(candidates_.size()),
      evidence_(candidates_.size() * candidates_.size()) {}

void EditionScores::Evidence::add(const BlockReading& own, const BlockReading& other,
                                  std::uint64_t weight) {
    const bool is_broken = own.fit == Fit::broken;
    if (is_broken == (other.fit == Fit::broken) && (is_broken || own.layouts == other.layouts)) {
        return;
    }
    differing += weight;
    if (is_broken) {
        return;
    }
    if (other.fit == Fit::broken) {
        const bool ends_alike = other.truncated && !own.items.empty() &&
                                own.items.back().field->name == other.truncated->field->name;
        const bool is_unproved =
            ends_alike && other.truncated->field->fixed_size != 0 &&
            (own.fit != Fit::clean || own.items.back().begin == other.truncated->begin);
        no_worse += weight;
        advantage += weight * (ends_alike ? BlockReading::warning : 2 * BlockReading::error);
        maybe_cut += is_unproved ? weight : 0;
        return;
    }
    const unsigned penalty = own.penalty_beside(other);
    const unsigned of_other = other.penalty_beside(own);
    no_worse += penalty <= of_other ? weight : 0;
    if (penalty < of_other) {
        better += weight;
        advantage += weight * (of_other - penalty);
    }
}

void EditionScores::enter(const std::vector<BlockReading>& readings, std::uint64_t weight) {
    blocks_ += weight;
    const bool are_alike = std::ranges::all_of(readings, [&](const BlockReading& one) {
        return one.fit != Fit::broken && one.layouts == readings.front().layouts;
    });
    for (std::size_t index = 0; index < scores_.size(); ++index) {
        const BlockReading& own = readings[index];
        scores_[index].broken += own.fit >= Fit::broken ? weight : 0;
        scores_[index].faulty += own.fit >= Fit::faulty ? weight : 0;
        scores_[index].doubtful += own.fit >= Fit::doubtful ? weight : 0;
        unfit_[index] += own.is_unfit() ? weight : 0;
        for (std::size_t other = 0; other < scores_.size() && !are_alike; ++other) {
            evidence_[index * scores_.size() + other].add(own, readings[other], weight);
        }
    }
}

/// A corrupt block may walk under an older edition by chance, so that one must rescue most of the
/// blocks, or else more than a few and nearly all that the newer one fails on. Values count only
/// where the layouts differ, since laxer limits would hide real errors.
bool EditionScores::clearly_beats(std::size_t older, std::size_t newer) const {
    const Evidence& pro = evidence(older, newer);
    const std::uint64_t left = scores_[older].broken;
    if (left < scores_[newer].broken) {
        const std::uint64_t rescued = scores_[newer].broken - left;
        if ((rescued - std::min(rescued, pro.maybe_cut)) * 2 > blocks_ ||
            (rescued > a_few && rescued >= left * clear_ratio)) {
            return true;
        }
    }
    return left <= scores_[newer].broken &&
           pro.advantage > evidence(newer, older).advantage * clear_ratio && pro.better != 0 &&
           ((pro.better + scores_[newer].broken - left) * 2 > pro.differing || pro.better > a_few);
}

std::vector<Version> EditionScores::rivals_of(Version version) const {
    const std::size_t chosen = index_of(version);
    std::vector<Version> rivals;
    for (std::size_t other = candidates_.size(); other-- > 0;) {
        const Evidence& pro = evidence(chosen, other);
        const Evidence& contra = evidence(other, chosen);
        const bool is_settled =
            pro.advantage >= BlockReading::error && pro.advantage > contra.advantage * clear_ratio;
        if (!is_settled && (other > chosen ? pro.differing : contra.no_worse) != 0) {
            rivals.push_back(candidates_[other]);
        }
    }
    return rivals;
}

bool EditionScores::does_none_fit() const {
    return !unfit_.empty() && std::ranges::min(unfit_) * 2 > blocks_;
}

Version EditionScores::leader() const {
    std::size_t leading = candidates_.size() - 1;
    for (std::size_t index = leading; index-- > 0;) {
        if (clearly_beats(index, leading)) {
            leading = index;
        }
    }
    return candidates_[leading];
}

std::size_t EditionScores::index_of(Version version) const {
    return static_cast<std::size_t>(std::ranges::find(candidates_, version) - candidates_.begin());
}

const EditionScores::Score& EditionScores::score_of(Version version) const {
    return scores_.at(index_of(version));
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
