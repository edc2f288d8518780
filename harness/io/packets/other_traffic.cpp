#include "harness/io/packets/other_traffic.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/inputs/octets.hpp"

namespace northmark::io_detail {
namespace {

struct NamedNumber {
    std::uint16_t number;
    std::string_view name;
};

using NumberNames = std::span<const NamedNumber>;

// clang-format off
constexpr auto udp_services = std::to_array<NamedNumber>({
    {53, "DNS"}, {67, "DHCP"}, {68, "DHCP"}, {69, "TFTP"}, {88, "Kerberos"}, {123, "NTP"},
    {137, "NetBIOS"}, {138, "NetBIOS"}, {161, "SNMP"}, {162, "SNMP"}, {319, "PTP"}, {320, "PTP"},
    {389, "LDAP"}, {443, "QUIC"}, {500, "IKE"}, {514, "syslog"}, {520, "RIP"}, {546, "DHCPv6"},
    {547, "DHCPv6"}, {1812, "RADIUS"}, {1813, "RADIUS"}, {1900, "SSDP"}, {1985, "HSRP"},
    {3702, "WS-Discovery"}, {3784, "BFD"}, {5353, "mDNS"}, {5355, "LLMNR"}});

constexpr auto tcp_services = std::to_array<NamedNumber>({
    {21, "FTP"}, {22, "SSH"}, {23, "Telnet"}, {25, "SMTP"}, {53, "DNS"}, {80, "HTTP"},
    {88, "Kerberos"}, {135, "RPC"}, {139, "NetBIOS"}, {179, "BGP"}, {389, "LDAP"}, {443, "HTTPS"},
    {445, "SMB"}, {2049, "NFS"}, {3389, "RDP"}, {5900, "VNC"}});

constexpr auto control_ether_types = std::to_array<NamedNumber>({
    {0x0806, "ARP"}, {0x0842, "Wake-on-LAN"}, {0x6002, "MOP"}, {0x8035, "RARP"},
    {0x8808, "Ethernet flow control"}, {0x8863, "PPP control"}, {0x2000, "CDP"},
    {0x8809, "LACP"}, {0x888e, "EAPOL"}, {0x88cc, "LLDP"},
    {0x88f7, "PTP"}, {0x88fb, "PRP supervision"}, {0x8902, "CFM"}, {0x9000, "Ethernet loop test"}});

constexpr auto tunnel_ether_types = std::to_array<NamedNumber>({
    {0x8847, "MPLS"}, {0x880b, "PPP without IP"}, {0x88e5, "MACsec"}});

constexpr auto control_ip_protocols = std::to_array<NamedNumber>({
    {1, "ICMP"}, {2, "IGMP"}, {6, "TCP without data"}, {58, "ICMPv6"},
    {59, "IPv6 without payload"}, {88, "EIGRP"}, {89, "OSPF"}, {103, "PIM"}, {112, "VRRP"}});

constexpr auto tunnel_ip_protocols = std::to_array<NamedNumber>({
    {4, "IPv4 in IP"}, {41, "IPv6 in IP"}, {47, "GRE"}, {50, "ESP"}, {132, "SCTP"}});
// clang-format on

std::string_view name_in(NumberNames names, std::uint16_t number) {
    const auto found = std::ranges::find(names, number, &NamedNumber::number);
    return found != names.end() ? found->name : "";
}

OtherProtocol describe_number(std::uint16_t number, NumberNames controls, NumberNames tunnels,
                              std::string unnamed) {
    if (const std::string_view name = name_in(controls, number); !name.empty()) {
        return {std::string(name)};
    }
    const std::string_view name = name_in(tunnels, number);
    return {name.empty() ? std::move(unnamed) : std::string(name), true};
}

}  // namespace

std::string_view service_of(const Flow& flow) {
    if (flow.transport == Transport::llc) {
        return {};
    }
    const NumberNames services =
        flow.transport == Transport::udp ? NumberNames(udp_services) : tcp_services;
    const std::string_view name = name_in(services, flow.to.port);
    return name.empty() ? name_in(services, flow.from.port) : name;
}

std::string_view content_kind_of(Bytes payload) {
    constexpr std::size_t shortest_text = 4;
    if (payload.size() >= shortest_text && is_plain_text(payload)) {
        return "text";
    }
    // A handshake or application data, then version 3.x. As ASTERIX, LEN would be 768 to 772.
    const bool is_tls = payload.size() >= 5 &&
                        (u8_at(payload, 0) == 22 || u8_at(payload, 0) == 23) &&
                        u8_at(payload, 1) == 3 && u8_at(payload, 2) <= 4;
    return is_tls ? "TLS" : "";
}

OtherProtocol describe_ether_type(std::uint16_t type) {
    constexpr std::uint16_t largest_length = 1500;
    if (type <= largest_length) {
        return {"LLC"};
    }
    return describe_number(type, control_ether_types, tunnel_ether_types,
                           fmt::format("EtherType 0x{:04x}", type));
}

OtherProtocol describe_ip_protocol(std::uint8_t protocol) {
    return describe_number(protocol, control_ip_protocols, tunnel_ip_protocols,
                           fmt::format("IP protocol {}", protocol));
}

}  // namespace northmark::io_detail
