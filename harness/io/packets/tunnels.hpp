#pragma once

#include <optional>

#include "harness/io/packets/dissection.hpp"

namespace northmark::io_detail {

/// Tunnels within this many others are set aside.
constexpr unsigned deepest_tunnel = 4;

/// The frame in a whole packet of GRE, ERSPAN, IP in IP, VXLAN, Geneve or TZSP. Those over UDP are
/// known by their ports and headers. `seen` is left to the caller.
[[nodiscard]] std::optional<Frame> tunnelled_frame(const IpPacket& packet);

/// The payload of an unnumbered LLC frame.
struct LlcDatagram {
    Flow flow;
    Bytes payload;
    std::size_t missing = 0;
};

/// Empty for other kinds of frame, and for the SAPs of well-known protocols.
[[nodiscard]] std::optional<LlcDatagram> llc_datagram(const Frame& frame, const LinkPayload& link);

}  // namespace northmark::io_detail
