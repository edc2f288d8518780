#pragma once

#include <deque>
#include <optional>

#include "harness/generate/moving/fleet.hpp"
#include "harness/generate/moving/source_plans.hpp"

namespace northmark::generate_detail {

/// The datagrams of one tick, end to end. Each is one block.
struct Outbox {
    /// A block that has reached this size takes no further record.
    std::size_t full_size = 0;
    Buffer octets;
    std::vector<std::size_t> starts;

    struct Look {
        std::size_t place;
        std::size_t datagram;
    };
    /// The places of the fleet that were looked at, each with the datagram that has its report.
    std::vector<Look> looks;
};

/// Watches the fleet, keeps tracks, and writes one category's records.
class SimulatedSource {
public:
    SimulatedSource(const Edition& edition, const SourceSetup& plan, std::size_t targets,
                    std::uint64_t seed, std::optional<LocalFrame> frame);

    [[nodiscard]] bool sees(const Target& target) const;

    /// Call it for each tick in turn. `time_of_day` is in seconds.
    void send(std::uint64_t tick, double time_of_day, Fleet& fleet, Outbox& outbox);

private:
    /// What the sender remembers of one place in the fleet.
    struct Track {
        std::uint16_t number = 0;  ///< 0 while it has none.
        std::uint64_t due_tick = 0;
        Target last_seen;
    };
    struct Service {
        std::uint64_t every_ticks;
        Message message;
    };

    [[nodiscard]] std::uint64_t next_look(std::uint64_t tick, const Motion& motion) const;
    void update(Track& track, const Target& target, Outbox& outbox);
    void learn_identity(const Identity& identity);
    void learn_motion(const Motion& motion);
    void learn_position(const Motion& motion);
    void send_false_plots(Outbox& outbox);
    void report(const Track& track, bool is_ending, Outbox& outbox);
    void write(Message& message, Outbox& outbox);

    Category category_;
    Sight sight_;
    std::uint64_t update_ticks_;
    double noise_;
    SensorErrors errors_;
    std::optional<LocalFrame> frame_;  ///< Absent on the sphere.
    Message report_;
    std::vector<Service> services_;
    std::vector<Track> tracks_;
    std::deque<std::uint16_t> free_numbers_;  ///< The one that has rested longest comes first.
    RandomNumbers random_;
    Knowledge knowledge_;
    bool has_open_block_ = false;
};

}  // namespace northmark::generate_detail
