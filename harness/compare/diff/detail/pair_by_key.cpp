#include <algorithm>

#include "harness/compare/diff/detail/pairing.hpp"

namespace northmark::diff_detail {
namespace {

/// The first few records of `own` with this key that have no match on the other side.
std::vector<RecordLikeness> unmatched_with_key(std::uint64_t key, const RecordWindow& own,
                                               const RecordWindow& other, LeafReader& leaves) {
    constexpr std::size_t most_candidates = 8;
    std::vector<RecordLikeness> unmatched;
    for (const HeldRecord* held : own.with_key(key, most_candidates)) {
        if (other.matching(*held, 1).empty()) {
            unmatched.emplace_back(*held, leaves);
        }
    }
    return unmatched;
}

/// The record of B with the same key that is most like `in_a`, and not more like another of A.
const HeldRecord* nearest_with_key(Pairing& pairing, const HeldRecord& in_a) {
    const auto candidates = unmatched_with_key(in_a.key, pairing.b, pairing.a, pairing.leaves);
    if (candidates.empty()) {
        return nullptr;
    }
    const auto rivals = unmatched_with_key(in_a.key, pairing.a, pairing.b, pairing.leaves);
    const RecordLikeness wanted(in_a, pairing.leaves);
    const HeldRecord* nearest = nullptr;
    float best = 0;
    for (const RecordLikeness& candidate : candidates) {
        const float likeness = wanted.to(candidate);
        const auto is_nearer = [&](const RecordLikeness& rival) {
            return rival.to(candidate) > likeness;
        };
        if (likeness > best && std::ranges::none_of(rivals, is_nearer)) {
            best = likeness;
            nearest = &candidate.held();
        }
    }
    return nearest;
}

/// Gives up the records of B that A has long passed, so that they do not clog the window.
void drop_passed(Pairing& pairing, std::uint64_t reached) {
    const std::uint64_t reach_back = pairing.b.size() / 2;
    while (!pairing.b.has_ended()) {
        const HeldRecord* oldest = pairing.b.front();
        if (oldest == nullptr || oldest->position + reach_back >= reached) {
            return;
        }
        pairing.count_extra(*oldest);
    }
}

}  // namespace

void pair_next_by_key(Pairing& pairing) {
    pairing.a.fill();
    pairing.b.fill();
    const HeldRecord& in_a = *pairing.a.front();
    const std::vector<const HeldRecord*> matches = pairing.b.matching(in_a, 1);
    const HeldRecord* in_b = matches.empty() ? nearest_with_key(pairing, in_a) : matches.front();
    if (in_b == nullptr) {
        pairing.count_missing(in_a);
        return;
    }
    const std::uint64_t reached = in_b->position;
    pairing.count_pair(in_a, *in_b);
    drop_passed(pairing, reached);
}

}  // namespace northmark::diff_detail
