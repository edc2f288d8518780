#pragma once

#include <map>
#include <memory>
#include <vector>

#include "harness/io/network/sender.hpp"
#include "harness/replay/edition_of_block.hpp"
#include "harness/replay/pacing/scheduled_packet.hpp"
#include "harness/replay/routing/route_condition.hpp"

namespace northmark {

struct Route {
    RouteCondition condition;
    Sender* destination = nullptr;
};

/// The senders must outlive the replay.
struct RouteOptions {
    std::vector<Route> routes;  ///< A record takes the first that it matches.
    /// What matches no route goes to each of these,
    std::vector<Sender*> others;
    /// and, if this is set, to its recorded UDP destination.
    bool to_original = false;
    bool originals_never_block = false;  ///< See `Sender::never_block`.
};

/// Gives each packet its destination. A datagram whose records take different routes is split,
/// between blocks or inside them; one whose records all take the same route stays as it is.
/// Put it before a `Rewriter`, so that it sees the recorded sources.
class Router final : public ScheduledSource {
public:
    /// `edition_of` is called only if a route names a source.
    Router(std::unique_ptr<ScheduledSource> source, EditionOfBlock edition_of,
           RouteOptions options);

    /// Throws `Error` when a recorded destination cannot be opened, or is one too many.
    bool next(ScheduledPacket& packet) override;

    /// The packets that had no destination, wholly or in part. Not to be read while `pace` runs.
    [[nodiscard]] std::uint64_t unrouted_packets() const { return unrouted_packets_; }
    /// Those that it has opened for recorded destinations. Not to be read while `pace` runs.
    [[nodiscard]] std::vector<Sender*> original_senders() const;

    static constexpr std::size_t most_original_destinations = 256;

private:
    /// The part of a datagram that takes one route. A null `route` is for the others.
    struct Share {
        Sender* route = nullptr;
        Buffer payload;
    };
    struct Delivery {
        Sender* destination = nullptr;
        std::size_t share = 0;
    };

    void split(const ScheduledPacket& packet);
    void split_by_source(const Block& block, RecordOrigin origin);
    void plan_deliveries(const std::optional<Flow>& flow);
    [[nodiscard]] Sender* route_for(const RecordOrigin& origin) const;
    Sender* original_destination(const Endpoint& endpoint);
    static Buffer& payload_for(std::vector<Share>& shares, Sender* route);

    std::unique_ptr<ScheduledSource> source_;
    EditionOfBlock edition_of_;
    RouteOptions options_;
    bool routes_by_source_;
    std::map<Endpoint, std::unique_ptr<Sender>> originals_;
    std::uint64_t unrouted_packets_ = 0;

    ScheduledPacket current_;
    std::vector<Share> shares_;
    std::vector<Delivery> deliveries_;
    std::size_t delivered_ = 0;
};

}  // namespace northmark
