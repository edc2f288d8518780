#pragma once

#include "harness/support/packet.hpp"

// The octets of the containers that are written.
namespace northmark::io_detail {

/// What fits one UDP datagram over IPv4, and so one frame of every container.
constexpr std::size_t longest_frame_payload = 65507;

void put_pcap_header(Buffer& file);

/// An Ethernet frame with one UDP datagram.
void put_pcap_frame(Buffer& file, CaptureTime time, const Flow& flow, Bytes payload);

/// `day` counts from the recording's first.
void put_final_frame(Buffer& file, std::chrono::days day, Duration since_midnight, Bytes payload);

}  // namespace northmark::io_detail
