#include <algorithm>
#include <cerrno>
#include <cstring>
#include <thread>

#include <linux/errqueue.h>
#include <linux/sockios.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/udp.hpp"

namespace northmark::network_detail {
namespace {

void set_multicast_sending(const FileDescriptor& socket, const Endpoint& group,
                           const NetworkAddress& address, unsigned interface) {
    const std::string action = "cannot set up multicast to " + to_string(address);
    const int hops = address.ttl.value_or(1);
    const int loop = address.loop ? 1 : 0;
    if (group.version == IpVersion::v6) {
        set_option(socket, IPPROTO_IPV6, IPV6_MULTICAST_IF, interface, action);
        set_option(socket, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, hops, action);
        set_option(socket, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, loop, action);
    } else {
        const ip_mreqn request{.imr_ifindex = static_cast<int>(interface)};
        set_option(socket, IPPROTO_IP, IP_MULTICAST_IF, request, action);
        set_option(socket, IPPROTO_IP, IP_MULTICAST_TTL, hops, action);
        set_option(socket, IPPROTO_IP, IP_MULTICAST_LOOP, loop, action);
    }
}

void set_unicast_sending(const FileDescriptor& socket, const Endpoint& peer,
                         const NetworkAddress& address, unsigned interface) {
    const bool is_v6 = peer.version == IpVersion::v6;
    set_option(socket, SOL_SOCKET, SO_BROADCAST, 1, "cannot allow broadcasts");
    bind_to_interface(socket, interface);
    if (address.ttl) {
        set_option(socket, is_v6 ? IPPROTO_IPV6 : IPPROTO_IP, is_v6 ? IPV6_UNICAST_HOPS : IP_TTL,
                   int{*address.ttl}, "cannot set the ttl");
    }
}

/// A connected socket keeps its route, which makes each send cheaper, and learns of refusals.
FileDescriptor connect_udp(const NetworkAddress& address, const Endpoint& peer) {
    const unsigned interface = interface_index(address.interface);
    FileDescriptor socket = open_socket(peer, Transport::udp);
    if (is_multicast(peer)) {
        set_multicast_sending(socket, peer, address, interface);
    } else {
        set_unicast_sending(socket, peer, address, interface);
    }
    bind_sending_end(socket, peer, address);
    // Without this the kernel does not say that a host cannot be reached.
    const bool is_v6 = peer.version == IpVersion::v6;
    set_option(socket, is_v6 ? IPPROTO_IPV6 : IPPROTO_IP, is_v6 ? IPV6_RECVERR : IP_RECVERR, 1,
               "cannot ask for errors");
    const std::string action = "cannot send to " + to_string(address);
    SocketAddress destination(peer, interface);
    if (::connect(socket.get(), destination.get(), SocketAddress::size()) != 0) {
        throw_system_error(action);
    }
    return socket;
}

class UdpSender final : public Sender {
public:
    explicit UdpSender(const NetworkAddress& address)
        : name_(to_string(address) + distinguishing_options(address)) {
        const Endpoint peer = resolve(address.host, address.port);
        socket_ = connect_udp(address, peer);
        // Given the very port that it sends to, it would keep the receiver from binding.
        if (address.from_port == 0 && local_endpoint_of(socket_).port == peer.port) {
            socket_ = connect_udp(address, peer);
        }
    }

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override {
        SendResult result;
        bool is_second_try = false;
        while (result.sent < payloads.size() && !result.error) {
            // A partial success hides its error. If that was the next datagram's own, the next
            // call meets it again; if it was an answer to an earlier one, another will come.
            const int sent = send_some(payloads.subspan(result.sent));
            const int error = errno;
            if (sent > 0) {
                result.sent += static_cast<std::size_t>(sent);
                is_second_try = false;
                is_stalled_ = false;
            } else if (error == EAGAIN || error == EINTR) {
                result.error = await_room(stop);
            } else if (take_late_errors() || error == ECONNREFUSED) {
                // The answer to an earlier datagram. It took the place of this one's sending.
                refused_ = refused_ || error == ECONNREFUSED;
            } else if (std::exchange(is_second_try, true)) {
                // Other ICMP errors come late too, so only a repeated one is this datagram's.
                result.error.assign(error, std::generic_category());
            }
        }
        return result;
    }

    [[nodiscard]] std::string name() const override { return name_; }
    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override {
        return local_endpoint_of(socket_);
    }
    /// With a buffer larger than the kernel's queue for an unknown host, that queue drops instead.
    void never_block() override {
        set_option(socket_, SOL_SOCKET, SO_SNDBUF, 4 << 20, "cannot size the send buffer");
        never_blocks_ = true;
    }

    /// No send has met the refusal of the last datagram, and a batch hides those within it.
    [[nodiscard]] bool was_refused() const override {
        take_late_errors();
        return refused_;
    }

    [[nodiscard]] std::uint64_t unreachable_packets() const override {
        take_late_errors();
        return unreachable_;
    }

    /// The kernel holds datagrams for 3 s while it asks for the host's link address.
    std::error_code finish(const std::stop_token& stop) override {
        using namespace std::chrono_literals;
        const auto deadline = std::chrono::steady_clock::now() + 5s;
        while (queued_octets(socket_, SIOCOUTQ) != 0 && !must_stop(stop)) {
            if (std::chrono::steady_clock::now() > deadline) {
                return std::make_error_code(std::errc::timed_out);
            }
            std::this_thread::sleep_for(2ms);
        }
        return {};
    }

private:
    static constexpr std::size_t batch_size = 64;

    /// A link that works has room again within milliseconds.
    std::error_code await_room(const std::stop_token& stop) {
        take_late_errors();
        if (!never_blocks_) {
            return await_events(socket_.get(), POLLOUT, stop)
                       ? std::error_code{}
                       : std::make_error_code(std::errc::operation_canceled);
        }
        pollfd watched{.fd = socket_.get(), .events = POLLOUT};
        is_stalled_ = is_stalled_ || !poll_for({&watched, 1}, std::chrono::milliseconds{2});
        return is_stalled_ ? std::make_error_code(std::errc::no_buffer_space) : std::error_code{};
    }

    /// Counts the answers to earlier datagrams, and returns whether there were any.
    bool take_late_errors() const {
        bool has_any = false;
        while (true) {
            ControlBuffer control{};
            msghdr message{.msg_control = &control, .msg_controllen = sizeof control};
            if (::recvmsg(socket_.get(), &message, MSG_ERRQUEUE) < 0) {
                return has_any;
            }
            sock_extended_err answer{};
            if (const cmsghdr* part = CMSG_FIRSTHDR(&message)) {
                std::memcpy(&answer, CMSG_DATA(part), sizeof answer);
            }
            if (answer.ee_origin != SO_EE_ORIGIN_LOCAL) {
                has_any = true;
                refused_ = refused_ || answer.ee_errno == ECONNREFUSED;
                unreachable_ +=
                    answer.ee_errno == EHOSTUNREACH || answer.ee_errno == ENETUNREACH ? 1 : 0;
            }
        }
    }

    /// The number sent, or -1 with `errno` set.
    int send_some(std::span<const Bytes> payloads) {
        if (payloads.size() == 1) {
            return ::send(socket_.get(), payloads[0].data(), payloads[0].size(), 0) < 0 ? -1 : 1;
        }
        const std::size_t count = std::min(payloads.size(), batch_size);
        for (std::size_t i = 0; i < count; ++i) {
            vectors_[i] = {const_cast<std::byte*>(payloads[i].data()), payloads[i].size()};
            messages_[i].msg_hdr.msg_iov = &vectors_[i];
            messages_[i].msg_hdr.msg_iovlen = 1;
        }
        return ::sendmmsg(socket_.get(), messages_.data(), static_cast<unsigned>(count), 0);
    }

    std::string name_;
    FileDescriptor socket_;
    bool never_blocks_ = false;
    bool is_stalled_ = false;
    mutable bool refused_ = false;
    mutable std::uint64_t unreachable_ = 0;
    std::array<iovec, batch_size> vectors_{};
    std::array<mmsghdr, batch_size> messages_{};
};

}  // namespace

std::unique_ptr<Sender> open_udp_sender(const NetworkAddress& address) {
    if (!address.sources.empty() || address.buffer_octets) {
        throw Error(to_string(address) + ": source and buffer are options for receiving");
    }
    return std::make_unique<UdpSender>(address);
}

}  // namespace northmark::network_detail
