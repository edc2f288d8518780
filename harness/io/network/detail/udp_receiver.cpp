#include <cerrno>
#include <cstring>

#include <linux/sock_diag.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/udp.hpp"

namespace northmark::network_detail {
namespace {

void enlarge_receive_buffer(const FileDescriptor& socket, int octets) {
    // Only a privileged process may exceed net.core.rmem_max; others are silently held to it.
    if (::setsockopt(socket.get(), SOL_SOCKET, SO_RCVBUFFORCE, &octets, sizeof octets) != 0) {
        set_option(socket, SOL_SOCKET, SO_RCVBUF, octets, "cannot size the receive buffer");
    }
}

void join_group(const FileDescriptor& socket, const Endpoint& group,
                const NetworkAddress& address) {
    const std::string action = "cannot join the group of " + to_string(address);
    const bool is_v6 = group.version == IpVersion::v6;
    const int level = is_v6 ? IPPROTO_IPV6 : IPPROTO_IP;
    const unsigned interface = interface_index(address.interface);
    const sockaddr_storage group_address = SocketAddress(group).storage();
    if (address.sources.empty()) {
        set_option(socket, level, MCAST_JOIN_GROUP, group_req{interface, group_address}, action);
    }
    for (const std::string& source : address.sources) {
        const group_source_req request{interface, group_address,
                                       SocketAddress(resolve(source, 0)).storage()};
        set_option(socket, level, MCAST_JOIN_SOURCE_GROUP, request, action);
    }
}

FileDescriptor listen_udp(const NetworkAddress& address) {
    constexpr int default_buffer_octets = 32 << 20;
    const Endpoint local = resolve(address.host, address.port);
    const bool is_v6 = local.version == IpVersion::v6;
    const int level = is_v6 ? IPPROTO_IPV6 : IPPROTO_IP;
    FileDescriptor socket = open_socket(local, Transport::udp);
    request_time_stamps(socket);
    enlarge_receive_buffer(socket, address.buffer_octets.value_or(default_buffer_octets));
    set_option(socket, level, is_v6 ? IPV6_RECVPKTINFO : IP_PKTINFO, 1,
               "cannot ask for destination addresses");
    // By default Linux delivers the groups that any other socket has joined as well.
    set_option(socket, level, is_v6 ? IPV6_MULTICAST_ALL : IP_MULTICAST_ALL, 0,
               "cannot exclude other groups");
    // Not for unicast, where a second listener would silently take the first one's packets.
    if (is_multicast(local) || is_broadcast(local)) {
        set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1, "cannot share the port");
        set_option(socket, SOL_SOCKET, SO_REUSEPORT, 1, "cannot share the port");
    }
    if (is_multicast(local)) {
        join_group(socket, local, address);
    } else if (!address.sources.empty()) {
        throw Error(to_string(address) + ": source needs a multicast group");
    }
    // IPv6 membership ignores the interface that a datagram came in on.
    if (is_v6 || !is_multicast(local)) {
        bind_to_interface(socket, interface_index(address.interface));
    }
    bind_socket(socket, local, address);
    return socket;
}

/// The address in the datagram's header, which a socket bound to all addresses cannot know.
Endpoint destination_of(msghdr& message, Endpoint local) {
    for (cmsghdr* part = CMSG_FIRSTHDR(&message); part != nullptr;
         part = CMSG_NXTHDR(&message, part)) {
        if (part->cmsg_level == IPPROTO_IP && part->cmsg_type == IP_PKTINFO) {
            in_pktinfo info{};
            std::memcpy(&info, CMSG_DATA(part), sizeof info);
            std::memcpy(local.address.data(), &info.ipi_addr, sizeof info.ipi_addr);
        } else if (part->cmsg_level == IPPROTO_IPV6 && part->cmsg_type == IPV6_PKTINFO) {
            in6_pktinfo info{};
            std::memcpy(&info, CMSG_DATA(part), sizeof info);
            std::memcpy(local.address.data(), &info.ipi6_addr, sizeof info.ipi6_addr);
            local = endpoint_of(SocketAddress(local).get());
        }
    }
    return local;
}

class UdpReceiver final : public Receiver {
public:
    explicit UdpReceiver(const NetworkAddress& address)
        : socket_(listen_udp(address)),
          local_(local_endpoint_of(socket_)),
          options_(distinguishing_options(address)),
          slots_(new Slots) {}

    [[nodiscard]] std::vector<int> descriptors() const override { return {socket_.get()}; }

    bool read(std::vector<ReceivedPacket>& packets) override {
        std::array<mmsghdr, batch_size> messages{};
        for (std::size_t i = 0; i < batch_size; ++i) {
            messages[i].msg_hdr = (*slots_)[i].empty_message();
        }
        const int count = ::recvmmsg(socket_.get(), messages.data(), batch_size, 0, nullptr);
        if (count < 0 && errno != EAGAIN && errno != EINTR) {
            throw_system_error("cannot receive a datagram");
        }
        for (int i = 0; i < count; ++i) {
            auto& [message, length] = messages[static_cast<std::size_t>(i)];
            const auto* payload = static_cast<const std::byte*>(message.msg_iov->iov_base);
            const Endpoint from = endpoint_of(static_cast<const sockaddr*>(message.msg_name));
            packets.push_back({.time = arrival_time(message),
                               .flow = Flow{Transport::udp, from, destination_of(message, local_)},
                               .payload = Buffer(payload, payload + length)});
        }
        return count > 0;
    }

    [[nodiscard]] std::string name() const override {
        return "udp://" + to_string(local_) + options_;
    }
    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override { return local_; }

    /// SO_RXQ_OVFL would miss the drops after the last datagram that got through.
    [[nodiscard]] std::uint64_t drops() const override {
        std::array<std::uint32_t, SK_MEMINFO_VARS> counters{};
        socklen_t size = sizeof counters;
        if (::getsockopt(socket_.get(), SOL_SOCKET, SO_MEMINFO, counters.data(), &size) != 0) {
            throw_system_error("cannot read the kernel's count of dropped datagrams");
        }
        return counters[SK_MEMINFO_DROPS];
    }

private:
    static constexpr std::size_t batch_size = 32;

    /// Room for the largest datagram. Its pages cost nothing until they are written.
    struct Slot {
        std::array<std::byte, 1 << 16> payload;
        ControlBuffer control;
        SocketAddress from;
        iovec vector;

        msghdr empty_message() {
            vector = {payload.data(), payload.size()};
            return {.msg_name = from.get(),
                    .msg_namelen = SocketAddress::size(),
                    .msg_iov = &vector,
                    .msg_iovlen = 1,
                    .msg_control = &control,
                    .msg_controllen = sizeof control};
        }
    };
    using Slots = std::array<Slot, batch_size>;

    FileDescriptor socket_;
    Endpoint local_;
    std::string options_;
    std::unique_ptr<Slots> slots_;
};

}  // namespace

std::unique_ptr<Receiver> open_udp_receiver(const NetworkAddress& address) {
    if (address.ttl || !address.loop || !address.from_host.empty() || address.from_port != 0) {
        throw Error(to_string(address) + ": ttl, loop and from are options for sending");
    }
    return std::make_unique<UdpReceiver>(address);
}

}  // namespace northmark::network_detail
