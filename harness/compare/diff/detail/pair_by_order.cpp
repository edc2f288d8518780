#include <algorithm>
#include <optional>
#include <tuple>

#include "harness/compare/diff/detail/pairing.hpp"

// While the first records of both sides match, they pair. When they do not, the nearest place at
// which the sides match again is looked up, and the records before it pair by their likeness.
namespace northmark::diff_detail {
namespace {

/// How many records of each side are looked up on the other.
constexpr std::size_t probe_depth = 32;

/// So many records at the front of each side.
struct Stretch {
    std::size_t in_a = 0;
    std::size_t in_b = 0;
};

/// A place at which the sides match again.
struct Anchor {
    Stretch before;
    /// The record repeats and those after it do not match, as with a periodic status message.
    bool may_be_chance = false;

    [[nodiscard]] auto rank() const { return std::tuple(may_be_chance, before.in_a + before.in_b); }
};

bool run_continues(const RecordWindow& own, std::uint64_t own_position, const RecordWindow& other,
                   std::uint64_t other_position) {
    constexpr std::uint64_t run_length = 3;
    for (std::uint64_t step = 1; step <= run_length; ++step) {
        const HeldRecord* ours = own.at(own_position + step);
        const HeldRecord* theirs = other.at(other_position + step);
        if (ours == nullptr || theirs == nullptr) {
            return ours == theirs;
        }
        if (!ours->matches(*theirs)) {
            return false;
        }
    }
    return true;
}

/// Looks up the record at `depth` in `own` on the other side. In the anchor, `own` is side A.
std::optional<Anchor> probe_for_anchor(RecordWindow& own, std::size_t depth, RecordWindow& other) {
    const HeldRecord* held = own.at(own.front()->position + depth);
    if (held == nullptr) {
        return std::nullopt;
    }
    const std::vector<const HeldRecord*> matches = other.matching(*held, 2);
    if (matches.empty()) {
        return std::nullopt;
    }
    const std::uint64_t position = matches.front()->position;
    const bool is_unique = matches.size() == 1 && own.matching(*held, 2).size() == 1;
    return Anchor{{depth, position - other.front()->position},
                  !is_unique && !run_continues(own, held->position, other, position)};
}

std::optional<Anchor> nearest_anchor(Pairing& pairing) {
    std::optional<Anchor> nearest;
    const auto consider = [&](const std::optional<Anchor>& anchor) {
        if (anchor && (!nearest || anchor->rank() < nearest->rank())) {
            nearest = anchor;
        }
    };
    for (std::size_t depth = 0; depth < probe_depth; ++depth) {
        if (nearest && nearest->rank() <= std::tuple(false, depth)) {
            break;
        }
        consider(probe_for_anchor(pairing.a, depth, pairing.b));
        std::optional<Anchor> mirrored = probe_for_anchor(pairing.b, depth, pairing.a);
        if (mirrored) {
            std::swap(mirrored->before.in_a, mirrored->before.in_b);
        }
        consider(mirrored);
    }
    return nearest;
}

std::vector<RecordLikeness> likenesses_of(RecordWindow& window, std::size_t count,
                                          LeafReader& leaves) {
    std::vector<RecordLikeness> likenesses;
    likenesses.reserve(count);
    for (std::size_t index = 0; index < count; ++index) {
        likenesses.emplace_back(*window.at(window.front()->position + index), leaves);
    }
    return likenesses;
}

enum class Step : std::uint8_t { pair, missing, extra };

/// The steps through `stretch` whose pairs have the most in common.
std::vector<Step> best_alignment(Pairing& pairing, Stretch stretch) {
    struct Choice {
        float gain = 0;
        Step step = Step::pair;
    };
    const auto in_a = likenesses_of(pairing.a, stretch.in_a, pairing.leaves);
    const auto in_b = likenesses_of(pairing.b, stretch.in_b, pairing.leaves);
    std::vector<Choice> table((stretch.in_a + 1) * (stretch.in_b + 1));
    const auto from = [&](std::size_t a, std::size_t b) -> Choice& {
        return table[a * (stretch.in_b + 1) + b];
    };
    for (std::size_t a = stretch.in_a; a-- > 0;) {
        for (std::size_t b = stretch.in_b; b-- > 0;) {
            const float likeness = in_a[a].to(in_b[b]);
            const float paired = likeness > 0 ? likeness + from(a + 1, b + 1).gain : -1;
            from(a, b) = std::ranges::max(
                {Choice{paired, Step::pair}, Choice{from(a + 1, b).gain, Step::missing},
                 Choice{from(a, b + 1).gain, Step::extra}},
                {}, &Choice::gain);
        }
    }

    std::vector<Step> steps;
    for (std::size_t a = 0, b = 0; a < stretch.in_a || b < stretch.in_b;) {
        const bool has_both = a < stretch.in_a && b < stretch.in_b;
        const Step left_over = a < stretch.in_a ? Step::missing : Step::extra;
        steps.push_back(has_both ? from(a, b).step : left_over);
        a += steps.back() == Step::extra ? 0 : 1;
        b += steps.back() == Step::missing ? 0 : 1;
    }
    return steps;
}

void take_step(Pairing& pairing, Step step) {
    if (step == Step::pair) {
        pairing.count_pair(*pairing.a.front(), *pairing.b.front());
    } else if (step == Step::missing) {
        pairing.count_missing(*pairing.a.front());
    } else {
        pairing.count_extra(*pairing.b.front());
    }
}

void get_back_in_step(Pairing& pairing) {
    pairing.a.fill();
    pairing.b.fill();
    std::vector<Step> steps;
    if (const auto anchor = nearest_anchor(pairing); anchor && !anchor->may_be_chance) {
        steps = best_alignment(pairing, anchor->before);
    } else {
        // The far end of the stretch is arbitrary, so only the first steps are to be trusted.
        steps = best_alignment(pairing, {std::min(pairing.a.size(), probe_depth),
                                         std::min(pairing.b.size(), probe_depth)});
        steps.resize(std::min(steps.size(), probe_depth / 2));
    }
    for (const Step step : steps) {
        take_step(pairing, step);
    }
}

}  // namespace

bool pair_if_alike(Pairing& pairing) {
    const HeldRecord& in_a = *pairing.a.front();
    const HeldRecord& in_b = *pairing.b.front();
    const bool are_alike = in_a.matches(in_b) || in_a.record.is_identical_to(in_b.record);
    if (are_alike) {
        pairing.count_pair(in_a, in_b);
    }
    return are_alike;
}

void pair_next_by_order(Pairing& pairing) {
    if (!pair_if_alike(pairing)) {
        get_back_in_step(pairing);
    }
}

}  // namespace northmark::diff_detail
