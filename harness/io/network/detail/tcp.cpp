#include "harness/io/network/detail/tcp.hpp"

#include <cerrno>
#include <thread>

#include <netinet/tcp.h>

#include "harness/io/network/detail/socket.hpp"

namespace northmark::network_detail {
namespace {

FileDescriptor open_tcp_socket(const Endpoint& endpoint) {
    FileDescriptor socket = open_socket(endpoint, Transport::tcp);
    // Accepted sockets inherit both. Nagle's algorithm would hold packets past their deadline.
    set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, "cannot set TCP_NODELAY");
    // A peer that has gone without a word is noticed after about 16 s.
    set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1, "cannot set keep-alive");
    for (const auto& [option, value] :
         {std::pair{TCP_KEEPIDLE, 10}, {TCP_KEEPINTVL, 2}, {TCP_KEEPCNT, 3}}) {
        set_option(socket, IPPROTO_TCP, option, value, "cannot set keep-alive");
    }
    request_time_stamps(socket);
    return socket;
}

/// 0, or the `errno` of the failure.
int try_to_connect(const FileDescriptor& socket, const Endpoint& server, unsigned interface,
                   Duration timeout, const std::stop_token& stop) {
    SocketAddress peer(server, interface);
    if (::connect(socket.get(), peer.get(), SocketAddress::size()) != 0 && errno != EINPROGRESS) {
        return errno;
    }
    if (!await_events(socket.get(), POLLOUT, stop, timeout)) {
        return ETIMEDOUT;
    }
    const int error = take_pending_error(socket);
    // A socket that is given the very port that it calls connects to itself.
    return error == 0 && local_endpoint_of(socket) == server ? ECONNREFUSED : error;
}

}  // namespace

FileDescriptor listen_tcp(const NetworkAddress& address) {
    const Endpoint local = resolve(address.host, address.port);
    FileDescriptor socket = open_tcp_socket(local);
    set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1, "cannot set SO_REUSEADDR");
    bind_socket(socket, local, address);
    const std::string action = "cannot listen on " + to_string(address);
    if (::listen(socket.get(), most_tcp_clients) != 0) {
        throw_system_error(action);
    }
    return socket;
}

std::optional<TcpConnection> accept_tcp(const FileDescriptor& listener) {
    SocketAddress peer;
    socklen_t size = SocketAddress::size();
    FileDescriptor socket(
        ::accept4(listener.get(), peer.get(), &size, SOCK_CLOEXEC | SOCK_NONBLOCK));
    if (!socket) {
        // Any other error belongs to a connection that broke while it waited: see accept(2).
        if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
            throw_system_error("cannot accept a TCP client");
        }
        return std::nullopt;
    }
    const Flow incoming{Transport::tcp, endpoint_of(peer.get()), local_endpoint_of(socket)};
    return TcpConnection{std::move(socket), incoming};
}

std::optional<TcpConnection> TcpRedial::poll() {
    using namespace std::chrono_literals;
    const auto now = std::chrono::steady_clock::now();
    if (now >= next_try_) {
        socket_ = open_tcp_socket(server_);
        bind_sending_end(socket_, server_, address_);
        SocketAddress peer(server_, interface_index(address_.interface));
        const bool is_under_way =
            ::connect(socket_.get(), peer.get(), SocketAddress::size()) == 0 ||
            errno == EINPROGRESS;
        next_try_ = now + (is_under_way ? 2s : 50ms);
    }
    pollfd watched{.fd = socket_.get(), .events = POLLOUT};
    if (!socket_ || !poll_for({&watched, 1}, Duration{0})) {
        return std::nullopt;
    }
    FileDescriptor socket = std::move(socket_);
    const Flow incoming{Transport::tcp, server_, local_endpoint_of(socket)};
    if ((watched.revents & (POLLERR | POLLHUP)) != 0 || incoming.to == server_) {
        next_try_ = now + 20ms;
        return std::nullopt;
    }
    next_try_ = now;
    return TcpConnection{std::move(socket), incoming};
}

std::optional<TcpConnection> connect_tcp(const NetworkAddress& address,
                                         const std::stop_token& stop) {
    using std::chrono::steady_clock;
    constexpr std::chrono::seconds single_try_timeout{10};
    constexpr std::chrono::milliseconds retry_period{20};
    const Endpoint server = resolve(address.host, address.port);
    const unsigned interface = interface_index(address.interface);
    const std::string action = "cannot connect to " + to_string(address);
    const auto deadline = steady_clock::now() + address.wait.value_or(single_try_timeout);
    while (true) {
        FileDescriptor socket = open_tcp_socket(server);
        bind_sending_end(socket, server, address);
        const int error =
            try_to_connect(socket, server, interface, deadline - steady_clock::now(), stop);
        if (error == 0) {
            const Flow incoming{Transport::tcp, server, local_endpoint_of(socket)};
            return TcpConnection{std::move(socket), incoming};
        }
        if (must_stop(stop)) {
            return std::nullopt;
        }
        if (!address.wait || steady_clock::now() >= deadline) {
            errno = error;
            throw_system_error(action);
        }
        std::this_thread::sleep_for(retry_period);
    }
}

}  // namespace northmark::network_detail
