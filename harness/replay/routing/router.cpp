#include "harness/replay/routing/router.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark {

Router::Router(std::unique_ptr<ScheduledSource> source, EditionOfBlock edition_of,
               RouteOptions options)
    : source_(std::move(source)),
      edition_of_(std::move(edition_of)),
      options_(std::move(options)),
      routes_by_source_(std::ranges::any_of(
          options_.routes, [](const Route& route) { return route.condition.source.has_value(); })) {
}

bool Router::next(ScheduledPacket& packet) {
    if (options_.routes.empty() && options_.others.size() == 1 && !options_.to_original) {
        const bool has_packet = source_->next(packet);
        packet.destination = options_.others.front();
        return has_packet;
    }
    Duration pause{0};
    while (delivered_ == deliveries_.size()) {
        if (!source_->next(current_)) {
            return false;
        }
        pause += current_.pause;
        split(current_);
        plan_deliveries(current_.flow);
    }
    const Delivery& delivery = deliveries_[delivered_++];
    packet = current_;
    packet.pause = pause;
    packet.payload = shares_[delivery.share].payload;
    packet.destination = delivery.destination;
    return true;
}

void Router::split(const ScheduledPacket& packet) {
    shares_.clear();
    RecordOrigin origin{.flow = packet.flow};
    BlockReader blocks(packet.payload);
    while (const auto block = blocks.next()) {
        origin.category = block->category();
        if (routes_by_source_) {
            split_by_source(*block, origin);
        } else {
            append(payload_for(shares_, route_for(origin)), block->octets);
        }
    }
    // Octets that are no block stay with the blocks before them, where those all go one way.
    if (shares_.size() == 1) {
        append(shares_.front().payload, blocks.rest());
    } else if (shares_.empty() || !blocks.rest().empty()) {
        origin.category.reset();
        if (!blocks.rest().empty()) {
            origin.category = static_cast<Category>(blocks.rest().front());
        }
        append(payload_for(shares_, route_for(origin)), blocks.rest());
    }
}

/// A record that inherits its source follows one with the same route, so it still does afterwards.
void Router::split_by_source(const Block& block, RecordOrigin origin) {
    std::vector<Share> parts;
    bool is_valid = false;
    if (const Edition* edition = edition_of_(block)) {
        const BlockEnd end = for_each_record(*edition, block, [&](const Record& record) {
            origin.source = record.source();
            append(payload_for(parts, route_for(origin)), record.octets());
        });
        is_valid = !end.fault;
    }
    if (!is_valid) {
        append(payload_for(shares_, parts.empty() ? route_for(origin) : parts.front().route),
               block.octets);
        return;
    }
    for (const Share& part : parts) {
        Buffer& payload = payload_for(shares_, part.route);
        const std::size_t start = begin_block(payload, block.category());
        append(payload, part.payload);
        static_cast<void>(end_block(payload, start));  // It is no longer than the block was.
    }
}

void Router::plan_deliveries(const std::optional<Flow>& flow) {
    deliveries_.clear();
    delivered_ = 0;
    for (std::size_t share = 0; share < shares_.size(); ++share) {
        if (shares_[share].route != nullptr) {
            deliveries_.push_back({shares_[share].route, share});
            continue;
        }
        for (Sender* other : options_.others) {
            deliveries_.push_back({other, share});
        }
        if (options_.to_original && flow && flow->transport == Transport::udp) {
            deliveries_.push_back({original_destination(flow->to), share});
        } else if (options_.others.empty()) {
            ++unrouted_packets_;
        }
    }
}

Sender* Router::route_for(const RecordOrigin& origin) const {
    for (const Route& route : options_.routes) {
        if (route.condition.matches(origin)) {
            return route.destination;
        }
    }
    return nullptr;
}

Sender* Router::original_destination(const Endpoint& endpoint) {
    if (!originals_.contains(endpoint)) {
        if (originals_.size() == most_original_destinations) {
            throw Error(fmt::format("the recording has more than {} destinations",
                                    most_original_destinations));
        }
        originals_.emplace(endpoint, open_sender(network_address(Transport::udp, endpoint)));
        if (options_.originals_never_block) {
            originals_.at(endpoint)->never_block();
        }
    }
    return originals_.at(endpoint).get();
}

Buffer& Router::payload_for(std::vector<Share>& shares, Sender* route) {
    const auto found = std::ranges::find(shares, route, &Share::route);
    return (found != shares.end() ? *found : shares.emplace_back(Share{route})).payload;
}

std::vector<Sender*> Router::original_senders() const {
    std::vector<Sender*> senders;
    senders.reserve(originals_.size());
    for (const auto& [endpoint, sender] : originals_) {
        senders.push_back(sender.get());
    }
    return senders;
}

}  // namespace northmark
