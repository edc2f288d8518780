#include "harness/scenario/run/ports.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <iterator>
#include <random>
#include <span>
#include <sstream>

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "harness/support/error.hpp"

namespace northmark::scenarios {
namespace {

/// As /proc/net prints it: 32-bit words in the machine's order.
std::string kernel_hex(const Endpoint& endpoint) {
    std::array<std::uint32_t, 4> words{};
    std::memcpy(words.data(), endpoint.address.data(), sizeof words);
    const std::size_t count = endpoint.version == IpVersion::v4 ? 1 : words.size();
    return fmt::format("{:08X}", fmt::join(std::span(words).first(count), ""));
}

using SocketRow = std::vector<std::string>;
enum SocketColumn : std::uint8_t {
    local_column = 1,
    remote_column,
    state_column,
    queues_column,
    inode_column = 9,
    drops_column = 12
};

std::string port_in_hex(const Endpoint& endpoint) {
    return fmt::format(":{:04X}", endpoint.port);
}

/// The rows of a table of /proc/net whose local address gets what is sent to `endpoint`.
std::vector<SocketRow> rows_at(Transport transport, const Endpoint& endpoint) {
    const std::string table = transport == Transport::udp ? "/proc/net/udp" : "/proc/net/tcp";
    const std::string port = port_in_hex(endpoint);
    std::vector<SocketRow> rows;
    for (const std::string& name : {endpoint.version == IpVersion::v4 ? table : "", table + '6'}) {
        std::ifstream lines(name);
        for (std::string line; std::getline(lines, line);) {
            if (line.find(port + ' ') == std::string::npos) {
                continue;
            }
            std::istringstream words(line);
            const SocketRow row(std::istream_iterator<std::string>{words}, {});
            if (row.size() <= inode_column) {
                continue;
            }
            const std::string& address = row[local_column];
            const bool is_any_host = address.find_first_not_of('0') == address.find(':') ||
                                     endpoint.address == Endpoint{}.address;
            if (address.ends_with(kernel_hex(endpoint) + port) ||
                (is_any_host && address.ends_with(port))) {
                rows.push_back(row);
            }
        }
    }
    return rows;
}

BoundSocket socket_in(const SocketRow& row, Transport transport) {
    const std::string& queues = row[queues_column];
    const bool counts_drops = transport == Transport::udp && row.size() > drops_column;
    return {.inode = std::stoull(row[inode_column]),
            .drops = counts_drops ? std::stoull(row[drops_column]) : 0,
            .is_established = row[state_column] == "01",
            .unread_octets = std::stoull(queues.substr(queues.find(':') + 1), nullptr, 16)};
}

/// A name among the abstract sockets, which goes with its owner. Empty when it is taken.
FileDescriptor lock_port(std::uint16_t port) {
    FileDescriptor lock(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    sockaddr_un name{.sun_family = AF_UNIX};
    fmt::format_to(&name.sun_path[1], "northmark-port-{}", port);
    if (::bind(lock.get(), reinterpret_cast<const sockaddr*>(&name), sizeof name) != 0) {
        lock.close();
    }
    return lock;
}

}  // namespace

std::vector<BoundSocket> sockets_at(Transport transport, const Endpoint& endpoint) {
    constexpr std::string_view listening = "0A";
    std::vector<BoundSocket> sockets;
    for (const SocketRow& row : rows_at(transport, endpoint)) {
        if (transport == Transport::udp || row[state_column] == listening) {
            sockets.push_back(socket_in(row, transport));
        }
    }
    return sockets;
}

std::optional<BoundSocket> socket_of(const Flow& connection) {
    for (const SocketRow& row : rows_at(Transport::tcp, connection.from)) {
        if (row[remote_column].ends_with(kernel_hex(connection.to) + port_in_hex(connection.to))) {
            BoundSocket socket = socket_in(row, Transport::tcp);
            // In CLOSE_WAIT and LAST_ACK our FIN counts as an octet, until it is read.
            const bool has_fin = row[state_column] == "08" || row[state_column] == "09";
            socket.unread_octets -= has_fin && socket.unread_octets > 0 ? 1 : 0;
            return socket;
        }
    }
    return std::nullopt;
}

bool has_member(const Endpoint& group) {
    const bool is_v4 = group.version == IpVersion::v4;
    const std::string wanted =
        is_v4 ? kernel_hex(group) : fmt::format("{:02x}", fmt::join(group.address, ""));
    std::ifstream words(is_v4 ? "/proc/net/igmp" : "/proc/net/igmp6");
    const std::istream_iterator<std::string> end;
    return std::find(std::istream_iterator<std::string>(words), end, wanted) != end;
}

PortClaim claim_free_port(Transport transport, Endpoint host) {
    // Linux takes its own from 32768 on.
    std::uniform_int_distribution<std::uint16_t> ports(20000, 32767);
    std::random_device random;
    for (int tries = 0; tries < 1000; ++tries) {
        host.port = ports(random);
        FileDescriptor lock = lock_port(host.port);
        if (lock && sockets_at(transport, host).empty()) {
            return {host.port, std::move(lock)};
        }
    }
    throw Error("cannot find a free port");
}

}  // namespace northmark::scenarios
