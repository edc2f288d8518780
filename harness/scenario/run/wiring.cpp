#include "harness/scenario/run/wiring.hpp"

#include "harness/io/live_capture.hpp"
#include "harness/scenario/file/variables.hpp"
#include "harness/support/error.hpp"

namespace northmark::scenarios {

Wiring::Wiring(const Scenario& scenario, const std::string& scratch, Journal& journal)
    : scenario_(scenario), journal_(journal), variables_{{"scratch", scratch}} {
    for (const Channel& channel : scenario.channels) {
        try {
            const auto index = static_cast<ChannelIndex>(wires_.size());
            wires_.push_back(channel.medium == Medium::network ? open_socket_for(index) : Wire{});
        } catch (const Error& error) {
            channel.place.fail(error.what());
        }
        variables_.merge(variables_of(channel, wires_.back().address, scratch));
    }
    for (const std::string& name : scenario.ports) {
        PortClaim& claim = named_ports_[name];
        while (claim.port == 0 || has_system_bound(name)) {
            claim = claim_free_port(Transport::udp, {});
        }
        variables_[name + ".port"] = std::to_string(claim.port);
    }
    variables_.insert(scenario.variables.begin(), scenario.variables.end());
    for (ChannelIndex index = 0; index < wires_.size() && !scenario.systems.empty(); ++index) {
        const Channel& channel = scenario.channels[index];
        Wire& wire = wires_[index];
        if (!channel.is_bound_by_system()) {
            continue;
        }
        for (const BoundSocket& socket : system_sockets(index)) {
            wire.earlier_sockets.insert(socket.inode);
        }
        const auto awaits_it = [&](const SystemUnderTest& system) {
            return std::ranges::count(system.ready.ports, index) > 0;
        };
        if (!wire.earlier_sockets.empty() && !is_multicast(wire.endpoint) &&
            std::ranges::any_of(scenario.systems, awaits_it)) {
            channel.place.fail(to_string(wire.address) + " is in use before the system starts");
        }
    }
}

Wire Wiring::open_socket_for(ChannelIndex index) const {
    const Channel& channel = scenario_.channels[index];
    Wire wire{.address = channel.address,
              .endpoint = resolve(channel.address.host, channel.address.port)};
    if (wire.address.port == 0 && !wire.address.is_capture) {
        wire.claim = claim_free_port(wire.address.transport, wire.endpoint);
        wire.address.port = wire.endpoint.port = wire.claim.port;
    }
    if (channel.is_tcp() && !wire.address.wait) {
        wire.address.wait = scenario_.systems.empty() ? Readiness{}.timeout
                                                      : scenario_.systems.back().ready.timeout;
    }
    if (channel.direction == Direction::send) {
        wire.sender = sender_for(index, open_sender(wire.address));
        return wire;
    }
    wire.receiver = open_feed(wire.address, {.catalog = scenario_.catalog.get()},
                              channel.carries_text() ? Framing::lines : Framing::blocks);
    if (channel.reconnects) {
        wire.receiver->keep_connected();
    }
    return wire;
}

std::unique_ptr<ChannelSender> Wiring::sender_for(ChannelIndex index,
                                                  std::unique_ptr<Sender> link) const {
    return std::make_unique<ChannelSender>(std::move(link), scenario_.channels[index], index,
                                           journal_);
}

void Wiring::attach_pipes(SystemIndex system, Process& process) {
    for (ChannelIndex index = 0; index < wires_.size(); ++index) {
        const Channel& channel = scenario_.channels[index];
        if (channel.medium != Medium::pipe || channel.system != system) {
            continue;
        }
        if (channel.direction == Direction::send) {
            wires_[index].sender = sender_for(index, open_sender(process.take_stdin(), "stdin"));
        } else if (!channel.carries_text()) {
            wires_[index].receiver = open_receiver(process.take_stdout(), "stdout");
        }
    }
}

std::vector<BoundSocket> Wiring::system_sockets(ChannelIndex channel) const {
    const Wire& wire = wires_[channel];
    std::vector<BoundSocket> sockets = sockets_at(wire.address.transport, wire.endpoint);
    std::erase_if(sockets, [&](const BoundSocket& socket) {
        return wire.earlier_sockets.contains(socket.inode);
    });
    return sockets;
}

bool Wiring::has_system_bound(ChannelIndex channel) const {
    const Endpoint& endpoint = wires_[channel].endpoint;
    return !system_sockets(channel).empty() && (!is_multicast(endpoint) || has_member(endpoint));
}

bool Wiring::has_system_bound(const std::string& named_port) const {
    const Endpoint any_host{.port = named_ports_.at(named_port).port};
    return !sockets_at(Transport::udp, any_host).empty() ||
           !sockets_at(Transport::tcp, any_host).empty();
}

void Wiring::connect(const std::stop_token& stop) {
    // We call first: a system may connect to us only once it has a client of its own.
    for (const bool is_server : {false, true}) {
        for (const Wire& wire : wires_) {
            if (wire.sender && wire.address.listen == is_server) {
                wire.sender->link().await_peer(stop);
            } else if (wire.receiver && wire.address.listen == is_server) {
                wire.receiver->await_peer(stop);
            }
        }
    }
}

}  // namespace northmark::scenarios
