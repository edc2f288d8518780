#pragma once

#include "harness/io/container.hpp"
#include "harness/support/packet.hpp"

// The octets of the containers that are written.
namespace northmark::io_detail {

/// What fits one UDP datagram over IPv4, and so one frame of every container.
constexpr std::size_t longest_frame_payload = 65507;

/// What stands before the first frame, whose time is `start`.
void put_file_header(Buffer& file, Container container, CaptureTime start);

/// What the next frame of a file may refer to.
struct EarlierFrames {
    CaptureTime start;
    CaptureTime latest;
    std::uint64_t count = 0;
};

/// One packet. In a capture it is an Ethernet frame with one UDP datagram.
void put_frame(Buffer& file, Container container, const EarlierFrames& earlier, CaptureTime time,
               const Flow& flow, Bytes payload);

}  // namespace northmark::io_detail
