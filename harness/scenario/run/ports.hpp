#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "harness/support/file_descriptor.hpp"
#include "harness/support/flow.hpp"

// Ports are looked up in the kernel's tables. A probe would reach the system as data, and a trial
// binding could take the port from it.
namespace northmark::scenarios {

struct BoundSocket {
    std::uint64_t inode = 0;
    std::uint64_t drops = 0;  ///< UDP: datagrams that found its buffer full.
    bool is_established = false;
    std::uint64_t unread_octets = 0;  ///< For UDP, the memory that they take.
};

/// The UDP or listening TCP sockets of this machine that get what is sent to `endpoint`.
[[nodiscard]] std::vector<BoundSocket> sockets_at(Transport transport, const Endpoint& endpoint);

/// The socket at the `from` end of a TCP connection, if that is on this machine. Its inode is 0
/// once its owner has closed it, and before a server has accepted it.
[[nodiscard]] std::optional<BoundSocket> socket_of(const Flow& connection);

/// Whether a socket of this machine has joined the multicast group.
[[nodiscard]] bool has_member(const Endpoint& group);

/// While it lives, no other run on this machine is given the port.
struct PortClaim {
    std::uint16_t port = 0;
    FileDescriptor lock;
};

/// A port that is free, and that the kernel will not hand out by itself. Throws `Error`.
[[nodiscard]] PortClaim claim_free_port(Transport transport, Endpoint host);

}  // namespace northmark::scenarios
