#pragma once

#include <unordered_map>

#include "harness/evaluate/detail/association.hpp"

namespace northmark::evaluate_detail {

/// Turns each report, once its target is known, into the figures of its zones, target and track.
class PairCounter {
public:
    /// Both must outlive this.
    PairCounter(ZoneFigures& zones, ReferenceWindow& window) : zones_(zones), window_(window) {}

    double gate = 0;
    bool is_reference_complete = false;

    /// The distance from which a report is false, unless a limit states another.
    [[nodiscard]] double false_beyond() const { return 1.2 * gate; }

    /// An address has shown that this source reports that target.
    void note_address(std::uint64_t serial, const TargetReport& report);

    /// Of the track's first pending report, as the next three are.
    void count_against_reference(InputTrack& track);
    /// The input stands for its own reference.
    void count_alone(InputTrack& track);
    void count_in_track(InputTrack& track);

    /// `is_whole` says that it neither began with the input nor lasted to its end.
    void close(const InputTrack& track, bool is_whole);
    /// Drops what is known of targets that were not reported since.
    void forget_before(double time);

private:
    /// How one source reports one target.
    struct Coverage {
        std::weak_ptr<const InputTrack> track;
        std::optional<std::uint64_t> number;
        double last_time = -1e9;
        double last_address = -1e9;
    };

    Coverage& coverage_of(std::uint64_t serial, std::uint32_t sender) {
        return coverages_[serial << 28U ^ sender];
    }
    [[nodiscard]] bool is_duplicate(const InputTrack& track, ReferenceTarget& target);
    [[nodiscard]] bool outlives_its_target(const InputTrack& track);
    void note_track(const InputTrack& track, ReferenceTarget& target, ZoneSet zones);
    void count_unpaired(InputTrack& track, bool is_duplicate);

    ZoneFigures& zones_;
    ReferenceWindow& window_;
    std::unordered_map<std::uint64_t, Coverage> coverages_;
};

}  // namespace northmark::evaluate_detail
