#pragma once

#include <map>
#include <memory>
#include <string>

#include "harness/io/packets/dissection.hpp"

namespace northmark::io_detail {

/// A BPF expression, compiled by libpcap. One that does not speak of the link layer is applied to
/// the IP packet, so that "port 8600" means the same behind VLAN tags and IPv6 extension headers.
class PacketFilter {
public:
    /// Throws `Error` on a faulty expression.
    explicit PacketFilter(std::string expression);
    PacketFilter(const PacketFilter&) = delete;
    PacketFilter& operator=(const PacketFilter&) = delete;
    ~PacketFilter();

    /// `octets` are those from which `packet` was read. Throws `Error` if the expression does not
    /// suit the frame's link type.
    [[nodiscard]] bool matches(const Frame& frame, Bytes octets, const IpPacket& packet);

    /// For a frame without IP.
    [[nodiscard]] bool matches(const Frame& frame);
    /// Whether it speaks of the link layer. It is then applied to the outermost frame.
    [[nodiscard]] bool is_on_link() const { return !for_ip_; }
    /// Whether it names the ports to take, and not those to leave out. It then counts as --port
    /// does.
    [[nodiscard]] bool names_ports() const { return names_ports_; }

private:
    class Program;

    const Program& program_for(LinkType link_type);

    std::string expression_;
    bool names_ports_;
    std::unique_ptr<Program> for_ip_;
    std::map<LinkType, std::unique_ptr<Program>> for_link_;
    Buffer plain_ipv6_;
};

}  // namespace northmark::io_detail
