#pragma once

#include <algorithm>

#include "harness/io/containers/frame.hpp"
#include "harness/io/inputs/octets.hpp"
#include "harness/support/flow.hpp"

// The link and network layers.
namespace northmark::io_detail {

constexpr std::uint16_t ether_type_ipv4 = 0x0800;
constexpr std::uint16_t ether_type_ipv6 = 0x86dd;
constexpr std::uint16_t ether_type_ppp = 0x880b;          ///< PPP that carries no IP.
constexpr std::uint16_t ether_type_ppp_control = 0x8863;  ///< Also PPPoE's discovery.
/// Up to this, the type of an Ethernet frame is the length of LLC.
constexpr std::uint16_t largest_llc_length = 1500;
constexpr std::uint8_t protocol_tcp = 6;
constexpr std::uint8_t protocol_udp = 17;
constexpr std::size_t udp_header_size = 8;

/// What a frame carries, past its link header and any VLAN and HSR tags, MPLS labels and PPPoE.
struct LinkPayload {
    enum class Status : std::uint8_t { found, unknown_link, cut };

    Status status = Status::found;
    std::uint16_t ether_type = 0;
    Bytes octets;
};

[[nodiscard]] LinkPayload link_payload(const Frame& frame);

/// Why the end of a packet is not at hand.
enum class Loss : std::uint8_t {
    none,
    snap_length,
    overlong,  ///< A header announces more than there was on the link.
    fragment,
    limit,
    reported,  ///< A finding has told of it already.
};

struct IpPacket {
    IpVersion version = IpVersion::v4;
    std::uint8_t protocol = 0;
    bool has_more_fragments = false;
    Loss loss = Loss::none;
    std::uint32_t fragment_offset = 0;
    std::uint32_t identification = 0;
    Bytes addresses;  ///< The source, then the destination.
    Bytes payload;    ///< Without the link's padding and frame check sequence.
    std::size_t missing = 0;

    [[nodiscard]] bool is_fragment() const { return has_more_fragments || fragment_offset != 0; }

    /// Takes `announced` octets of `rest`, as far as the frame has them.
    void set_payload(const Frame& frame, Bytes rest, std::size_t announced) {
        payload = rest.first(std::min(rest.size(), announced));
        missing = announced - payload.size();
        if (missing != 0) [[unlikely]] {
            loss = frame.original_size > frame.octets.size() ? Loss::snap_length : Loss::overlong;
        }
    }
};

/// False when the header is cut or impossible.
[[nodiscard]] bool read_ipv4(const Frame& frame, Bytes octets, IpPacket& packet);

/// False when a header is cut or impossible.
[[nodiscard]] bool read_ipv6(const Frame& frame, Bytes octets, IpPacket& packet);

/// Passes IPv6's extension headers and IPsec's authentication header, up to the transport layer or
/// the data of a fragment. False when one is cut.
[[nodiscard]] bool skip_extension_headers(IpPacket& packet);

/// The ports are the first four octets of the payload, or 0 without them.
[[nodiscard]] Flow flow_of(const IpPacket& packet);

}  // namespace northmark::io_detail
