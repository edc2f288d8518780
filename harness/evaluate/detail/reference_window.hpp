#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "harness/evaluate/detail/reference_target.hpp"

namespace northmark::evaluate_detail {

/// The targets of the reference around the time that is being evaluated.
class ReferenceWindow {
public:
    static constexpr std::size_t most_targets = 20'000;
    static constexpr std::size_t most_listed = 500;

    struct Neighbour {
        std::uint64_t serial = 0;
        double distance = 0;
    };

    /// `zones` must outlive this.
    ReferenceWindow(double longest_gap, ZoneFigures& zones)
        : longest_gap_(longest_gap), zones_(zones) {}

    /// Null for a report that names neither a track nor an address. `source` gives a new target's
    /// id.
    ReferenceTarget* add(const TargetReport& report, EastNorth local, const TargetReports* source);

    /// Null for one that is forgotten.
    [[nodiscard]] ReferenceTarget* find(std::uint64_t serial);
    /// Of those with that address, the nearest that has a position at `time`.
    [[nodiscard]] std::optional<Neighbour> find_by_address(std::uint32_t address, double time,
                                                           EastNorth local);
    /// Appends those that are within `gate` at `time`.
    void find_near(double time, EastNorth local, double gate, std::vector<Neighbour>& near);

    /// No report before `time` is still to come.
    void pass_to(double time);
    /// Counts the gaps up to `time`, and returns the worst targets.
    [[nodiscard]] std::vector<TargetFigures> finish(double time);

private:
    /// All places of a target in one second.
    struct Box {
        float west = 0;
        float east = 0;
        float south = 0;
        float north = 0;
        const ReferenceTarget* target = nullptr;
    };

    const std::vector<Box>& boxes_at(double time);
    void retire(ReferenceTarget& target);

    double longest_gap_;
    ZoneFigures& zones_;
    std::uint64_t last_serial_ = 0;
    std::unordered_map<std::uint64_t, ReferenceTarget> targets_;  ///< By serial, from 1.
    std::unordered_map<std::uint64_t, std::uint64_t>
        serials_;  ///< By what the reference calls them.
    std::unordered_multimap<std::uint32_t, std::uint64_t> by_address_;
    std::map<double, std::vector<Box>> boxes_;  ///< By whole second.
    std::vector<TargetFigures> finished_;
};

}  // namespace northmark::evaluate_detail
