#pragma once

#include <optional>
#include <stop_token>

#include "harness/io/network/address.hpp"
#include "harness/support/file_descriptor.hpp"

namespace northmark::network_detail {

/// A server holds no more connections than this; further clients are turned away.
inline constexpr std::size_t most_tcp_clients = 64;

struct TcpConnection {
    FileDescriptor socket;
    Flow incoming;  ///< From the peer to us.
};

[[nodiscard]] FileDescriptor listen_tcp(const NetworkAddress& address);

/// A client that waits to be accepted, if there is one. Does not block.
[[nodiscard]] std::optional<TcpConnection> accept_tcp(const FileDescriptor& listener);

/// Connects to a server again, without ever waiting for it.
class TcpRedial {
public:
    explicit TcpRedial(const NetworkAddress& address)
        : address_(address), server_(resolve(address.host, address.port)) {}

    /// Begins a try or looks at the one under way.
    [[nodiscard]] std::optional<TcpConnection> poll();

private:
    NetworkAddress address_;
    Endpoint server_;
    FileDescriptor socket_;
    std::chrono::steady_clock::time_point next_try_;
};

/// Tries again for `address.wait`, then throws `Error`. Nothing on a stop or an interrupt.
[[nodiscard]] std::optional<TcpConnection> connect_tcp(const NetworkAddress& address,
                                                       const std::stop_token& stop);

}  // namespace northmark::network_detail
