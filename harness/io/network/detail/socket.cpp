#include "harness/io/network/detail/socket.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include <ifaddrs.h>
#include <net/if.h>
#include <sys/ioctl.h>

#include "harness/support/interrupt.hpp"

namespace northmark::network_detail {

bool must_stop(const std::stop_token& stop) {
    return stop.stop_requested() || interrupted();
}

bool poll_for(std::span<pollfd> watched, Duration patience) {
    // To poll, a negative timeout is an endless one.
    const auto timeout =
        std::chrono::ceil<std::chrono::milliseconds>(std::max(patience, Duration{0}));
    const int ready = ::poll(watched.data(), watched.size(), static_cast<int>(timeout.count()));
    if (ready < 0 && errno != EINTR) {
        throw_system_error("cannot wait for the network");
    }
    return ready > 0;
}

bool await_events(int descriptor, short events, const std::stop_token& stop,
                  std::optional<Duration> timeout) {
    const auto start = std::chrono::steady_clock::now();
    pollfd watched{.fd = descriptor, .events = events};
    while (!must_stop(stop)) {
        if (poll_for({&watched, 1}, stop_check_period)) {
            return true;
        }
        if (timeout && std::chrono::steady_clock::now() - start >= *timeout) {
            break;
        }
    }
    return false;
}

SocketAddress::SocketAddress(const Endpoint& endpoint, unsigned interface) {
    if (endpoint.version == IpVersion::v4) {
        sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(endpoint.port)};
        std::memcpy(&address.sin_addr, endpoint.address.data(), sizeof address.sin_addr);
        std::memcpy(&storage_, &address, sizeof address);
    } else {
        sockaddr_in6 address{
            .sin6_family = AF_INET6, .sin6_port = htons(endpoint.port), .sin6_scope_id = interface};
        std::memcpy(&address.sin6_addr, endpoint.address.data(), sizeof address.sin6_addr);
        std::memcpy(&storage_, &address, sizeof address);
    }
}

int family_of(const Endpoint& endpoint) {
    return endpoint.version == IpVersion::v6 ? AF_INET6 : AF_INET;
}

Endpoint endpoint_of(const sockaddr* address) {
    Endpoint endpoint;
    sa_family_t family = AF_UNSPEC;
    std::memcpy(&family, address, sizeof family);
    if (family == AF_INET) {
        sockaddr_in v4{};
        std::memcpy(&v4, address, sizeof v4);
        std::memcpy(endpoint.address.data(), &v4.sin_addr, sizeof v4.sin_addr);
        endpoint.port = ntohs(v4.sin_port);
    } else if (family == AF_INET6) {
        sockaddr_in6 v6{};
        std::memcpy(&v6, address, sizeof v6);
        const bool is_mapped = IN6_IS_ADDR_V4MAPPED(&v6.sin6_addr);
        const auto octets = std::span(v6.sin6_addr.s6_addr).last(is_mapped ? 4 : 16);
        std::ranges::copy(octets, endpoint.address.begin());
        endpoint.version = is_mapped ? IpVersion::v4 : IpVersion::v6;
        endpoint.port = ntohs(v6.sin6_port);
    }
    return endpoint;
}

Endpoint local_endpoint_of(const FileDescriptor& socket) {
    SocketAddress address;
    socklen_t size = SocketAddress::size();
    if (::getsockname(socket.get(), address.get(), &size) != 0) {
        throw_system_error("cannot read a socket's address");
    }
    return endpoint_of(address.get());
}

unsigned interface_index(const std::string& interface) {
    if (interface.empty()) {
        return 0;
    }
    if (const unsigned index = ::if_nametoindex(interface.c_str()); index != 0) {
        return index;
    }
    ifaddrs* first = nullptr;
    if (::getifaddrs(&first) != 0) {
        throw_system_error("cannot list the network interfaces");
    }
    const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> list(first, ::freeifaddrs);
    const auto wanted = numeric_endpoint(interface, 0);
    for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
        if (entry->ifa_addr != nullptr && endpoint_of(entry->ifa_addr) == wanted) {
            return ::if_nametoindex(entry->ifa_name);
        }
    }
    throw Error("there is no network interface '" + interface + "'");
}

FileDescriptor open_socket(const Endpoint& endpoint, Transport transport) {
    const int type = transport == Transport::udp ? SOCK_DGRAM : SOCK_STREAM;
    FileDescriptor socket(::socket(family_of(endpoint), type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    if (!socket) {
        throw_system_error("cannot open a socket");
    }
    return socket;
}

int take_pending_error(const FileDescriptor& socket) {
    int error = 0;
    socklen_t size = sizeof error;
    return ::getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &error, &size) == 0 ? error : errno;
}

void bind_to_interface(const FileDescriptor& socket, unsigned interface) {
    if (interface != 0) {
        set_option(socket, SOL_SOCKET, SO_BINDTOIFINDEX, interface, "cannot choose the interface");
    }
}

void bind_socket(const FileDescriptor& socket, const Endpoint& endpoint,
                 const NetworkAddress& address) {
    const std::string action = "cannot listen on " + to_string(address);
    SocketAddress local(endpoint, interface_index(address.interface));
    if (::bind(socket.get(), local.get(), SocketAddress::size()) == 0) {
        return;
    }
    if (errno == EADDRINUSE && address.transport == Transport::udp && address.host.empty()) {
        throw Error(action +
                    ": Address already in use. A port can be shared only at a multicast or "
                    "broadcast address, and only if the other program allows it");
    }
    throw_system_error(action);
}

void bind_sending_end(const FileDescriptor& socket, const Endpoint& peer,
                      const NetworkAddress& address) {
    const std::string& host = address.from_host.empty() ? address.interface : address.from_host;
    const auto given = numeric_endpoint(host, address.from_port);
    if (!given && address.from_port == 0) {
        return;
    }
    const Endpoint from =
        given.value_or(Endpoint{.version = peer.version, .port = address.from_port});
    const std::string action = "cannot send from " + to_string(from);
    // Copies for two LANs may leave from the same port.
    set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1, action);
    SocketAddress local(from, interface_index(address.interface));
    if (::bind(socket.get(), local.get(), SocketAddress::size()) != 0) {
        throw_system_error(action);
    }
}

bool is_broadcast(const Endpoint& endpoint) {
    // The kernel refuses to connect to a broadcast address without SO_BROADCAST. Nothing is sent.
    const FileDescriptor probe = open_socket(endpoint, Transport::udp);
    SocketAddress address(endpoint);
    return endpoint.address == numeric_endpoint("255.255.255.255", 0)->address ||
           (::connect(probe.get(), address.get(), SocketAddress::size()) != 0 && errno == EACCES);
}

std::uint64_t queued_octets(const FileDescriptor& descriptor, unsigned long request) {
    int octets = 0;
    return ::ioctl(descriptor.get(), request, &octets) == 0 ? static_cast<std::uint64_t>(octets)
                                                            : 0;
}

void request_time_stamps(const FileDescriptor& socket) {
    set_option(socket, SOL_SOCKET, SO_TIMESTAMPNS, 1, "cannot ask for time stamps");
}

CaptureTime arrival_time(msghdr& message) {
    for (cmsghdr* part = CMSG_FIRSTHDR(&message); part != nullptr;
         part = CMSG_NXTHDR(&message, part)) {
        if (part->cmsg_level == SOL_SOCKET && part->cmsg_type == SCM_TIMESTAMPNS) {
            timespec stamp{};
            std::memcpy(&stamp, CMSG_DATA(part), sizeof stamp);
            return CaptureTime{std::chrono::seconds{stamp.tv_sec} + Duration{stamp.tv_nsec}};
        }
    }
    return std::chrono::system_clock::now();
}

}  // namespace northmark::network_detail
