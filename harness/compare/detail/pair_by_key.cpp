#include "harness/compare/detail/pairing.hpp"

namespace northmark::detail {
namespace {

/// The record of B with the same key that is most like `in_a`, and is not the match of another.
const HeldRecord* nearest_with_key(Pairing& pairing, const HeldRecord& in_a) {
    constexpr std::size_t most_candidates = 8;
    const RecordLikeness wanted(in_a, pairing.rules);
    const HeldRecord* nearest = nullptr;
    float best = 0;
    for (const HeldRecord* candidate : pairing.b.with_key(in_a.key, most_candidates)) {
        if (!pairing.a.matching(*candidate, 1).empty()) {
            continue;
        }
        const float likeness = wanted.to(RecordLikeness(*candidate, pairing.rules));
        if (likeness > best) {
            best = likeness;
            nearest = candidate;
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

void pair_by_key(Pairing& pairing) {
    while (pairing.a.front() != nullptr && pairing.b.front() != nullptr) {
        pairing.a.fill();
        pairing.b.fill();
        const HeldRecord& in_a = *pairing.a.front();
        const std::vector<const HeldRecord*> matches = pairing.b.matching(in_a, 1);
        const HeldRecord* in_b =
            matches.empty() ? nearest_with_key(pairing, in_a) : matches.front();
        if (in_b == nullptr) {
            pairing.count_missing(in_a);
            continue;
        }
        const std::uint64_t reached = in_b->position;
        pairing.count_pair(in_a, *in_b);
        drop_passed(pairing, reached);
    }
}

}  // namespace northmark::detail
