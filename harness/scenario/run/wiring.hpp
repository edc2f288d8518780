#pragma once

#include <map>
#include <set>

#include "harness/io/network/receiver.hpp"
#include "harness/scenario/model/scenario.hpp"
#include "harness/scenario/run/channel_sender.hpp"
#include "harness/scenario/run/ports.hpp"
#include "harness/scenario/systems/process.hpp"

namespace northmark::scenarios {

/// The harness's end of one channel. A file or a log has neither a sender nor a receiver.
struct Wire {
    NetworkAddress address;  ///< With the port that was chosen.
    Endpoint endpoint;
    PortClaim claim;
    std::set<std::uint64_t> earlier_sockets;  ///< At the system's port before it started.
    std::unique_ptr<ChannelSender> sender;
    std::unique_ptr<Receiver> receiver;
};

/// The sockets and pipes of a run.
class Wiring {
public:
    /// Chooses ports, and opens the sockets. Throws `Error`, as when a port is in use.
    Wiring(const Scenario& scenario, const std::string& scratch, Journal& journal);

    [[nodiscard]] Wire& operator[](ChannelIndex channel) { return wires_[channel]; }
    /// All that a system's command may use.
    [[nodiscard]] const Variables& variables() const { return variables_; }

    void attach_pipes(SystemIndex system, Process& process);
    /// The sockets at a channel's port that a system has opened.
    [[nodiscard]] std::vector<BoundSocket> system_sockets(ChannelIndex channel) const;
    [[nodiscard]] bool has_system_bound(ChannelIndex channel) const;
    [[nodiscard]] bool has_system_bound(const std::string& named_port) const;

    /// Makes the TCP connections. Throws `Error` when the peer does not come.
    void connect(const std::stop_token& stop);

private:
    [[nodiscard]] Wire open_socket_for(ChannelIndex index) const;
    [[nodiscard]] std::unique_ptr<ChannelSender> sender_for(ChannelIndex index,
                                                            std::unique_ptr<Sender> link) const;

    const Scenario& scenario_;
    Journal& journal_;
    std::vector<Wire> wires_;
    std::map<std::string, PortClaim> named_ports_;
    Variables variables_;
};

}  // namespace northmark::scenarios
