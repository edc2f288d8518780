#pragma once

#include "harness/recordings/detail/fragment_table.hpp"
#include "harness/recordings/detail/packet_filter.hpp"
#include "harness/recordings/detail/tcp_streams.hpp"

namespace northmark::detail {

/// Turns the frames of a capture into the packets of its ASTERIX flows, and accounts for the rest.
class CaptureTraffic {
public:
    explicit CaptureTraffic(const ReadContext& context);

    /// Like the one given, but its findings keep their place among the packets.
    [[nodiscard]] const ReadContext& ordered_context() const { return ordered_; }

    /// The packet of a frame that needs no more than its headers cut. Any other frame gives null,
    /// and may give packets through `release`.
    const Packet* take(const Frame& frame) {
        IpPacket packet;
        const LinkPayload link = link_payload(frame);
        const bool is_ip =
            link.ether_type == ether_type_ipv4
                ? read_ipv4(frame, link.octets, packet)
                : link.ether_type == ether_type_ipv6 && read_ipv6(frame, link.octets, packet);
        if (is_ip && is_plain_udp(packet) && queue_.is_empty() && frame.seen.time < next_expiry_ &&
            !filter_) [[likely]] {
            if (const FlowState* state = flows_.find_routine(packet)) [[likely]] {
                return queue_.pass(*state, frame.seen, packet.payload.subspan(udp_header_size));
            }
        }
        take_with_care(frame);
        return nullptr;
    }

    /// The next packet that is ready, or null.
    const Packet* release() { return queue_.is_empty() ? nullptr : queue_.release(false); }

    /// After the last frame, in place of `release`: gives what is left, and then null.
    const Packet* drain();

private:
    static constexpr std::size_t udp_header_size = 8;

    enum class Layer : std::uint8_t { link, network, transport, filtered, unknown_ports };

    struct OtherCount {
        std::uint64_t first_packet = 0;
        std::uint64_t packets = 0;
    };

    static bool is_plain_udp(const IpPacket& packet) {
        return packet.protocol == protocol_udp && !packet.is_fragment() && packet.missing == 0 &&
               packet.payload.size() >= udp_header_size &&
               u16_at(packet.payload, 4) == packet.payload.size();
    }

    void take_with_care(const Frame& frame);
    void expire(CaptureTime now);
    void take_ip(const Frame& frame, const LinkPayload& link);
    void take_whole(IpPacket packet, const Sighting& seen, bool is_selected);
    void take_without_ports(const IpPacket& packet, const Sighting& seen);
    void take_udp(std::shared_ptr<FlowState> state, const IpPacket& packet, const Sighting& seen);
    void take_tcp(const std::shared_ptr<FlowState>& state, const IpPacket& packet,
                  const Sighting& seen);
    void report_unreadable(const Sighting& seen, bool was_snapped, std::string_view header) const;
    void count_other(Layer layer, std::uint16_t type, const Sighting& seen);
    void report_others() const;

    const ReadContext& context_;
    ReadContext ordered_;
    FlowTable flows_;
    PacketQueue queue_;
    FragmentTable fragments_;
    TcpStreams streams_;
    std::unique_ptr<PacketFilter> filter_;
    CaptureTime next_expiry_;
    std::map<std::pair<Layer, std::uint16_t>, OtherCount> others_;
    bool has_given_up_fragments_ = false;
};

}  // namespace northmark::detail
