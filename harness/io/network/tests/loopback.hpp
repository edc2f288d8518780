#pragma once

#include <string>
#include <vector>

#include "harness/io/network/live_source.hpp"
#include "harness/io/network/sender.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::testing {

/// Ends a test that would otherwise hang. No passing test waits for it.
inline constexpr std::chrono::seconds patience{30};

inline std::unique_ptr<Receiver> receiver_on(std::string_view address) {
    return open_receiver(parse_network_address(address));
}

inline std::unique_ptr<Sender> sender_to(std::string_view address) {
    auto sender = open_sender(parse_network_address(address));
    sender->await_peer({});
    return sender;
}

inline LiveSource source_of(std::unique_ptr<Receiver> receiver,
                            LiveOptions options = {.duration = patience}) {
    std::vector<std::unique_ptr<Receiver>> receivers;
    receivers.push_back(std::move(receiver));
    return LiveSource(std::move(receivers), std::move(options));
}

inline SendResult send_hex(Sender& sender, const std::vector<std::string>& payloads) {
    std::vector<Buffer> buffers;
    buffers.reserve(payloads.size());
    for (const std::string& hex : payloads) {
        buffers.push_back(octets(hex));
    }
    return sender.send(std::vector<Bytes>(buffers.begin(), buffers.end()), {});
}

/// The payloads up to the source's end, or the first `count`.
inline std::vector<std::string> receive_hex(PacketSource& source, std::size_t count = SIZE_MAX) {
    std::vector<std::string> payloads;
    while (payloads.size() < count) {
        const Packet* packet = source.next();
        if (packet == nullptr) {
            break;
        }
        payloads.push_back(to_hex(packet->payload));
    }
    return payloads;
}

}  // namespace northmark::testing
