#pragma once

#include <deque>

#include "harness/io/packets/fragment_table.hpp"
#include "harness/io/packets/packet_filter.hpp"
#include "harness/io/packets/tcp_streams.hpp"

namespace northmark::io_detail {

/// Turns the frames of a capture into the packets of its ASTERIX flows, and accounts for the rest.
class CaptureTraffic {
public:
    explicit CaptureTraffic(const ReadContext& context);

    /// Like the one given, but its findings keep their place among the packets.
    [[nodiscard]] const ReadContext& ordered_context() const { return ordered_; }

    /// Whether no packet or finding waits for `release`.
    [[nodiscard]] bool is_idle() const { return queue_.is_empty(); }

    /// While idle: the packet of an Ethernet frame with IPv4 that needs no more than its headers
    /// cut. Any other frame gives null, and is then for `take`.
    [[gnu::always_inline]] const Packet* take_commonest(const Frame& frame) {
        constexpr std::size_t ethernet_header_size = 14;
        if (frame.link_type != LinkType::ethernet || frame.octets.size() < ethernet_header_size ||
            u16_at(frame.octets, 12) != ether_type_ipv4) {
            return nullptr;
        }
        return pass_routine(frame, plain_ipv4_datagram(frame.octets.subspan(ethernet_header_size)));
    }

    /// Takes any frame. Gives its packet if that need not queue; else null, and packets may come
    /// through `release`.
    const Packet* take(const Frame& frame);

    /// The next packet that is ready, or null.
    const Packet* release() { return queue_.is_empty() ? nullptr : queue_.release(false); }

    /// After the last frame, in place of `release`: gives what is left, and then null.
    const Packet* drain();

private:
    enum class Layer : std::uint8_t { link, network, transport, filtered, unknown_ports, too_deep };

    struct OtherCount {
        std::uint64_t first_packet = 0;
        std::uint64_t packets = 0;
    };

    template <IpVersion Version>
    [[gnu::always_inline]] const Packet* pass_routine(
        const Frame& frame, const std::optional<PlainDatagram<Version>>& datagram) {
        if (!datagram || (needs_attention_ && (filter_ || frame.seen.time >= next_expiry_))) {
            return nullptr;
        }
        const FlowState* state = flows_.find_routine(*datagram);
        return state != nullptr ? queue_.pass(*state, frame.seen, datagram->payload) : nullptr;
    }

    /// A frame from a tunnel. It waits, since the packet around it may come from `fragments_`.
    struct InnerFrame {
        Frame frame;
        Buffer octets;
        unsigned depth = 0;
        bool is_selected = true;  ///< By a filter on the outer link.
    };

    void take_inner_frames();
    bool take_tunnel(const IpPacket& packet, const CapturePlace& seen, bool is_selected);
    void take_llc(const Frame& frame, const LinkPayload& link);
    void take_datagram(std::shared_ptr<FlowState> state, const Datagram& datagram);
    void take_with_care(const Frame& frame, const LinkPayload& link);
    void expire(CaptureTime now);
    void take_ip(const Frame& frame, const LinkPayload& link);
    void take_whole(IpPacket packet, const CapturePlace& seen, bool is_selected);
    void take_without_ports(const IpPacket& packet, const CapturePlace& seen);
    void take_udp(std::shared_ptr<FlowState> state, const IpPacket& packet,
                  const CapturePlace& seen);
    void take_tcp(const std::shared_ptr<FlowState>& state, const IpPacket& packet,
                  const CapturePlace& seen);
    void report_unreadable(const CapturePlace& seen, bool was_snapped,
                           std::string_view header) const;
    void count_other(Layer layer, std::uint16_t type, const CapturePlace& seen);
    void report_others() const;

    const ReadContext& context_;
    ReadContext ordered_;
    FlowTable flows_;
    PacketQueue queue_;
    FragmentTable fragments_;
    TcpStreams streams_;
    std::unique_ptr<PacketFilter> filter_;
    CaptureTime next_expiry_;
    bool needs_attention_ = false;  ///< There is a filter, or something that may expire.
    std::map<std::pair<Layer, std::uint16_t>, OtherCount> others_;
    bool has_given_up_fragments_ = false;
    std::deque<InnerFrame> inner_frames_;
    const InnerFrame* inner_ = nullptr;  ///< The one that is being taken.
};

}  // namespace northmark::io_detail
