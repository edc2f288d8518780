#pragma once

#include <span>
#include <stop_token>
#include <string>

#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#include "harness/io/network/address.hpp"
#include "harness/support/error.hpp"
#include "harness/support/file_descriptor.hpp"

// What the senders and receivers share of the POSIX socket interface.
namespace northmark::network_detail {

/// No wait lasts longer without a look at the stop token and the interrupt flag.
inline constexpr std::chrono::milliseconds stop_check_period{100};

[[nodiscard]] bool must_stop(const std::stop_token& stop);

/// Whether any descriptor became ready. False also when a signal cut the wait short.
bool poll_for(std::span<pollfd> watched, Duration patience);

/// Waits until `events` or an error show on the descriptor. False on a stop, or at the timeout.
[[nodiscard]] bool await_events(int descriptor, short events, const std::stop_token& stop,
                                std::optional<Duration> timeout = std::nullopt);

class SocketAddress {
public:
    SocketAddress() = default;
    /// `interface` is the scope of a link-local IPv6 address.
    explicit SocketAddress(const Endpoint& endpoint, unsigned interface = 0);

    [[nodiscard]] sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage_); }
    [[nodiscard]] const sockaddr_storage& storage() const { return storage_; }
    [[nodiscard]] static socklen_t size() { return sizeof(sockaddr_storage); }

private:
    sockaddr_storage storage_{};
};

[[nodiscard]] int family_of(const Endpoint& endpoint);

/// An IPv4 address that a dual-stack socket shows as ::ffff:a.b.c.d comes back as IPv4.
[[nodiscard]] Endpoint endpoint_of(const sockaddr* address);
[[nodiscard]] Endpoint local_endpoint_of(const FileDescriptor& socket);

/// 0 for an empty name. Throws `Error` when no interface has this name or address.
[[nodiscard]] unsigned interface_index(const std::string& interface);

/// Non-blocking, and not inherited by child processes.
[[nodiscard]] FileDescriptor open_socket(const Endpoint& endpoint, Transport transport);

template <typename Value>
void set_option(const FileDescriptor& socket, int level, int option, const Value& value,
                std::string_view action) {
    if (::setsockopt(socket.get(), level, option, &value, sizeof value) != 0) {
        throw_system_error(action);
    }
}

/// The `errno` that waits on the socket, or 0. It is reported once only.
[[nodiscard]] int take_pending_error(const FileDescriptor& socket);

void bind_to_interface(const FileDescriptor& socket, unsigned interface);

/// Throws `Error`, naming `address`, when the port is in use.
void bind_socket(const FileDescriptor& socket, const Endpoint& endpoint,
                 const NetworkAddress& address);

/// Binds a socket that is to send to `peer`, if the address names a `from`, or an interface by one
/// of its addresses. Throws `Error`.
void bind_sending_end(const FileDescriptor& socket, const Endpoint& peer,
                      const NetworkAddress& address);

/// Whether it is 255.255.255.255, or the broadcast address of a local network.
[[nodiscard]] bool is_broadcast(const Endpoint& endpoint);

/// Octets that were written to a socket or a pipe, and that the other end has not yet taken.
[[nodiscard]] std::uint64_t queued_octets(const FileDescriptor& descriptor, unsigned long request);

/// Asks for the kernel's time of arrival with each message.
void request_time_stamps(const FileDescriptor& socket);

/// Room for a time stamp and the packet information of both IP versions.
struct alignas(cmsghdr) ControlBuffer {
    std::array<char, 128> octets;
};

/// The kernel's time stamp on a received message; the present time if it has none.
[[nodiscard]] CaptureTime arrival_time(msghdr& message);

}  // namespace northmark::network_detail
