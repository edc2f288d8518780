#pragma once

#include <span>

#include "harness/generate/moving/simulated_source.hpp"
#include "harness/generate/traffic.hpp"

namespace northmark::generate_detail {

/// How the senders depart from their plans.
struct SourceHabits {
    std::optional<std::uint8_t> sic;
    bool one_record_a_packet = false;
};

/// Makes packets tick by tick, in constant memory.
class MovingTraffic : public GeneratedTraffic {
public:
    MovingTraffic(std::span<const Edition* const> written, const TrafficOptions& options,
                  const SourceHabits& habits = {});

    const Packet* next() override;

private:
    void step();
    void note_truth();

    CaptureTime start_;
    std::uint64_t tick_count_;
    Fleet fleet_;
    std::vector<SimulatedSource> senders_;
    std::uint64_t next_tick_ = 0;
    CaptureTime tick_time_;
    Outbox outbox_;
    std::size_t sent_ = 0;  ///< Of the outbox.
    Packet packet_;
    std::optional<LocalFrame> frame_;
    /// Of this tick, each with its datagram.
    std::vector<std::pair<std::size_t, TruePosition>> tick_truth_;
    std::size_t truth_given_ = 0;
};

}  // namespace northmark::generate_detail
