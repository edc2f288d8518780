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

void add_sockets(const std::string& table, Transport transport, const Endpoint& endpoint,
                 std::vector<BoundSocket>& sockets) {
    enum Column : std::uint8_t { local = 1, state = 3, inode = 9, drops = 12 };
    constexpr std::string_view listening = "0A";
    const std::string port = fmt::format(":{:04X} ", endpoint.port);
    const std::string wanted = kernel_hex(endpoint) + port.substr(0, port.size() - 1);
    std::ifstream lines(table);
    for (std::string line; std::getline(lines, line);) {
        if (line.find(port) == std::string::npos) {
            continue;
        }
        std::istringstream words(line);
        const std::vector<std::string> row(std::istream_iterator<std::string>{words}, {});
        if (row.size() <= inode || (transport == Transport::tcp && row[state] != listening)) {
            continue;
        }
        const std::string& address = row[local];
        const bool is_any_host = address.find_first_not_of('0') == address.find(':') ||
                                 endpoint.address == Endpoint{}.address;
        if (address.ends_with(wanted) || (is_any_host && (address + ' ').ends_with(port))) {
            const bool counts_drops = transport == Transport::udp && row.size() > drops;
            sockets.push_back(
                {std::stoull(row[inode]), counts_drops ? std::stoull(row[drops]) : 0});
        }
    }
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
    const std::string table = transport == Transport::udp ? "/proc/net/udp" : "/proc/net/tcp";
    std::vector<BoundSocket> sockets;
    if (endpoint.version == IpVersion::v4) {
        add_sockets(table, transport, endpoint, sockets);
    }
    add_sockets(table + '6', transport, endpoint, sockets);
    return sockets;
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
