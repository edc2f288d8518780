#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/support/flow.hpp"
#include "harness/support/time.hpp"

namespace northmark {

/// `udp://HOST:PORT` or `tcp://HOST:PORT`, with the options after a `?`, joined by `&`.
struct NetworkAddress {
    Transport transport = Transport::udp;
    std::string host;        ///< A name or a number. Empty for every local IPv4 address.
    std::uint16_t port = 0;  ///< 0 lets the kernel choose a port to listen on.

    bool listen = false;  ///< TCP: be the server.
    /// TCP: how long to wait for the peer. Without it a client tries once, and a server that
    /// sends waits for ever.
    std::optional<Duration> wait;
    std::string interface;             ///< UDP: by name, or by one of its addresses.
    std::optional<std::uint8_t> ttl;   ///< UDP sending: the hop limit.
    bool loop = true;                  ///< Multicast sending: deliver on this machine too.
    std::vector<std::string> sources;  ///< Multicast receiving: only from these senders.
    std::optional<int> buffer_octets;  ///< UDP receiving: the kernel's buffer.

    /// Sending: the local address and port to send from. Empty and 0 leave them to the kernel.
    std::string from_host;
    std::uint16_t from_port = 0;

    /// `pcap://INTERFACE`: watch that interface. Of the above, only `interface` applies.
    bool is_capture = false;
    std::string filter;  ///< Of a capture, in BPF.

    friend bool operator==(const NetworkAddress&, const NetworkAddress&) = default;
};

/// Whether `text` begins with `udp://`, `tcp://` or `pcap://`.
[[nodiscard]] bool is_network_address(std::string_view text);

/// Looks up no name. Throws `Error` on a faulty address, or an option that does not apply to it.
[[nodiscard]] NetworkAddress parse_network_address(std::string_view text);

[[nodiscard]] NetworkAddress network_address(Transport transport, const Endpoint& endpoint);

/// Without the options: "udp://[::1]:8600".
[[nodiscard]] std::string to_string(const NetworkAddress& address);

/// "?interface=eth1": what tells apart two feeds or destinations with one address. Often empty.
[[nodiscard]] std::string distinguishing_options(const NetworkAddress& address);

/// The endpoint of a host given by number, or nothing.
[[nodiscard]] std::optional<Endpoint> numeric_endpoint(const std::string& host, std::uint16_t port);

/// Looks the host up, and prefers IPv4. Throws `Error` when it is unknown.
[[nodiscard]] Endpoint resolve(const std::string& host, std::uint16_t port);

[[nodiscard]] bool is_multicast(const Endpoint& endpoint);

}  // namespace northmark
