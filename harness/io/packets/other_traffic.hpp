#pragma once

#include <string>
#include <string_view>

#include "harness/support/flow.hpp"
#include "northmark/codec/bytes.hpp"

// What ports, protocol numbers and first octets say about traffic.
namespace northmark::io_detail {

/// The well-known service at either port of a flow, or "".
[[nodiscard]] std::string_view service_of(const Flow& flow);

/// Whether a flow goes to port 8600, which IANA lists for ASTERIX, or comes from a TCP server
/// there.
[[nodiscard]] inline bool is_on_registered_port(const Flow& flow) {
    constexpr std::uint16_t port = 8600;
    return flow.to.port == port || (flow.transport == Transport::tcp && flow.from.port == port);
}

/// "text" or "TLS" if a payload shows that it is, or "".
[[nodiscard]] std::string_view content_kind_of(Bytes payload);

struct OtherProtocol {
    std::string name;
    bool may_hide_asterix = false;  ///< A tunnel, or a protocol that has no name here.
};

[[nodiscard]] OtherProtocol describe_ether_type(std::uint16_t type);
[[nodiscard]] OtherProtocol describe_ip_protocol(std::uint8_t protocol);

}  // namespace northmark::io_detail
