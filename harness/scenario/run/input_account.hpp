#pragma once

#include "harness/scenario/run/wiring.hpp"

namespace northmark::scenarios {

/// Finds out from the kernel whether the systems have read what was sent to them.
class InputAccount {
public:
    InputAccount(const Scenario& scenario, Wiring& wiring)
        : scenario_(scenario), wiring_(wiring), has_bound_(scenario.channels.size()) {}

    /// Call it now and then: a socket's count of drops goes with the socket.
    void sample();
    /// Datagrams that the systems' sockets had no room for.
    [[nodiscard]] std::uint64_t drops() const;

    // For when all has been sent.
    /// "1,200 octets on in", for input that is still waiting and can yet be read. Else empty.
    [[nodiscard]] std::string waiting_input();
    /// Input that can no longer be read, as a sentence. Else empty. While `is_running`, no system
    /// should have closed a port or a connection.
    [[nodiscard]] std::string lost_input(bool is_running);

private:
    [[nodiscard]] std::uint64_t unread_on_stream(const Sender& link) const;
    [[nodiscard]] std::string lost_datagrams(ChannelIndex index, bool is_running) const;
    [[nodiscard]] std::string lost_on_tcp(ChannelIndex index, bool is_running);

    const Scenario& scenario_;
    Wiring& wiring_;
    std::map<std::uint64_t, BoundSocket> sockets_;  ///< By inode, as they were last seen.
    std::vector<bool> has_bound_;
};

}  // namespace northmark::scenarios
