#pragma once

#include <cstdint>
#include <optional>

#include "harness/support/time.hpp"
#include "northmark/codec/bytes.hpp"

namespace northmark::io_detail {

/// Where in a capture something was seen.
struct CapturePlace {
    std::uint64_t number = 0;
    std::optional<CaptureTime> time;

    /// Whether `now` is over `limit` away. Captures that were joined may step back in time.
    [[nodiscard]] bool is_older_than(Duration limit, std::optional<CaptureTime> now) const {
        return time && now && std::chrono::abs(*now - *time) > limit;
    }
};

/// A LINKTYPE_ number of the pcap formats.
enum class LinkType : std::uint16_t {
    bsd_loopback = 0,
    ethernet = 1,
    ppp = 9,
    raw_ip_as_on_linux = 12,
    raw_ip_as_on_openbsd = 14,
    ppp_in_hdlc = 50,
    pppoe = 51,
    raw_ip = 101,
    cisco_hdlc = 104,
    openbsd_loopback = 108,
    linux_cooked = 113,
    ipv4 = 228,
    ipv6 = 229,
    nflog = 239,
    linux_cooked_2 = 276,
};

/// A packet of a capture, as it was on the link.
struct Frame {
    CapturePlace seen;
    LinkType link_type = LinkType::ethernet;
    Bytes octets;
    std::uint32_t original_size = 0;  ///< Before the snap length cut it.
};

}  // namespace northmark::io_detail
