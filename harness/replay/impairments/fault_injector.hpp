#pragma once

#include <map>
#include <memory>
#include <random>

#include "harness/replay/edition_of_block.hpp"
#include "harness/replay/impairments/impairment.hpp"
#include "harness/replay/pacing/scheduled_packet.hpp"

namespace northmark {

/// A stage of a replay that applies one fault. A seed gives the same result on every platform.
class FaultInjector final : public ScheduledSource {
public:
    /// How much memory delayed packets may take. Past it `next` throws `Error`.
    static constexpr std::size_t most_held_octets = std::size_t{128} << 20;

    /// `edition_of` is called only for a clock jump.
    FaultInjector(std::unique_ptr<ScheduledSource> source, const Impairment& fault,
                  std::uint64_t seed, EditionOfBlock edition_of);

    bool next(ScheduledPacket& packet) override;

    /// How many packets so far were due within the fault's window.
    [[nodiscard]] std::uint64_t exposed_packets() const { return exposed_packets_; }
    /// How many of those it affected.
    [[nodiscard]] std::uint64_t affected_packets() const { return affected_packets_; }

private:
    void take_one();
    void impair(ScheduledPacket packet);
    void move_clock(ScheduledPacket& packet) const;
    void hold(ScheduledPacket packet);
    void release_overtaken();
    /// From 0 up to, but without, 1.
    double draw();
    std::size_t draw_below(std::size_t bound);

    std::unique_ptr<ScheduledSource> source_;
    Impairment fault_;
    std::mt19937_64 random_;
    EditionOfBlock edition_of_;
    std::multimap<Duration, ScheduledPacket> held_;
    std::size_t held_octets_ = 0;
    std::optional<ScheduledPacket> overtaken_;
    Duration latest_due_{0};
    bool source_has_ended_ = false;
    std::uint64_t exposed_packets_ = 0;
    std::uint64_t affected_packets_ = 0;
};

}  // namespace northmark
