#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>

namespace northmark {

enum class IpVersion : std::uint8_t { v4, v6 };
/// With `llc`, an endpoint has a MAC address, and its port is the SAP.
enum class Transport : std::uint8_t { udp, tcp, llc };

struct Endpoint {
    IpVersion version = IpVersion::v4;
    std::array<std::uint8_t, 16> address{};  ///< Network order. IPv4 uses the first four octets.
    std::uint16_t port = 0;

    friend auto operator<=>(const Endpoint&, const Endpoint&) = default;
};

/// One direction of traffic between two endpoints.
struct Flow {
    Transport transport = Transport::udp;
    Endpoint from;
    Endpoint to;

    friend auto operator<=>(const Flow&, const Flow&) = default;
};

[[nodiscard]] std::string to_string(const Endpoint& endpoint);  ///< "[::1]:8600"
[[nodiscard]] std::string to_string(const Flow& flow);  ///< "udp 127.0.0.1:1 > 127.0.0.1:8600"

}  // namespace northmark
