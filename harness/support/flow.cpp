#include "harness/support/flow.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

namespace northmark {

std::string to_string(const Endpoint& endpoint) {
    const bool is_v6 = endpoint.version == IpVersion::v6;
    std::array<char, INET6_ADDRSTRLEN> host{};
    ::inet_ntop(is_v6 ? AF_INET6 : AF_INET, endpoint.address.data(), host.data(), host.size());
    if (is_v6) {
        return fmt::format("[{}]:{}", host.data(), endpoint.port);
    }
    return fmt::format("{}:{}", host.data(), endpoint.port);
}

std::string to_string(const Flow& flow) {
    if (flow.transport == Transport::llc) {
        const auto end = [](const Endpoint& one) {
            return fmt::format("{:02x}/{}",
                               fmt::join(one.address.begin(), one.address.begin() + 6, ":"),
                               one.port);
        };
        return fmt::format("llc {} > {}", end(flow.from), end(flow.to));
    }
    return fmt::format("{} {} > {}", flow.transport == Transport::udp ? "udp" : "tcp",
                       to_string(flow.from), to_string(flow.to));
}

}  // namespace northmark
