#include "harness/evaluate/detail/association.hpp"

namespace northmark::evaluate_detail {

namespace {

constexpr double least_share = 0.7;

/// How the track's next reports lie to one target.
struct Agreement {
    std::uint64_t serial = 0;
    double share = 0;          ///< Within the gate.
    double mean_distance = 0;  ///< One outside the gate counts as twice the gate.
};

Agreement agreement_with(const InputTrack& track, std::uint64_t serial, double gate) {
    constexpr double most_reports = 40;
    Agreement agreement{serial};
    double count = 0;
    for (auto next = track.pending.begin(); next != track.pending.end() && count < most_reports;
         ++next) {
        const auto distance = next->distance_to(serial);
        // The last report of a track is often a guess.
        if (count == 0 || (next->report.point && !next->report.ends_track)) {
            agreement.share += distance ? 1 : 0;
            agreement.mean_distance += distance.value_or(2 * gate);
            ++count;
        }
    }
    return {serial, agreement.share / count, agreement.mean_distance / count};
}

/// Of the targets that are near the first report, the one that the track keeps nearest to.
std::optional<Agreement> best_agreement(const InputTrack& track, double gate, double least) {
    std::optional<Agreement> best;
    for (const auto& [serial, distance] : track.pending.front().near) {
        if (serial == 0) {
            break;
        }
        const Agreement agreement = agreement_with(track, serial, gate);
        best = agreement.share >= least && (!best || agreement.mean_distance < best->mean_distance)
                   ? agreement
                   : best;
    }
    return best;
}

}  // namespace

std::optional<double> PendingReport::distance_to(std::uint64_t serial) const {
    const auto* const found = std::ranges::find(near, serial, &ReferenceWindow::Neighbour::serial);
    return found != near.end() ? std::optional(found->distance) : std::nullopt;
}

std::uint64_t associate(const InputTrack& track, double gate) {
    const PendingReport& first = track.pending.front();
    if (first.by_address != 0) {
        // Far from the target of its address and right on another, it has the wrong address.
        const auto other = first.address_distance > 4 * gate && track.pending.size() > 2
                               ? best_agreement(track, gate, least_share)
                               : std::nullopt;
        return other ? other->serial : first.by_address;
    }
    if (track.target != 0 && first.near.front().serial == track.target) {
        return track.target;
    }
    const auto best = best_agreement(track, gate, least_share);
    if (track.target == 0 || first.report.time - track.last_near > look_ahead) {
        // The target may leave the reference before the track ends.
        const auto likely = best ? best : best_agreement(track, gate, 0);
        const bool is_close = likely && *first.distance_to(likely->serial) < gate / 4 &&
                              likely->share * static_cast<double>(track.pending.size()) > 1.5;
        return best || is_close ? likely->serial : 0;
    }
    if (!best || best->serial == track.target) {
        return track.target;
    }
    const bool fits_better =
        best->mean_distance < agreement_with(track, track.target, gate).mean_distance / 2 &&
        *first.distance_to(best->serial) < first.distance_to(track.target).value_or(2 * gate);
    // Noise must not move a track to a target close by, least of all on its last few reports.
    return fits_better && (track.pending.size() > 4 || !first.distance_to(track.target))
               ? best->serial
               : track.target;
}

}  // namespace northmark::evaluate_detail
