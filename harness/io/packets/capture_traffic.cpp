#include "harness/io/packets/capture_traffic.hpp"

#include <utility>

#include <fmt/core.h>

#include "harness/io/packets/other_traffic.hpp"
#include "harness/io/packets/tunnels.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {

CaptureTraffic::CaptureTraffic(const ReadContext& context)
    : context_(context),
      ordered_(context),
      flows_(ordered_),
      queue_(flows_, context),
      fragments_([this](IpPacket packet, const CapturePlace& seen, bool is_selected) {
          take_whole(packet, seen, is_selected);
      }),
      streams_({ordered_, flows_, queue_}) {
    ordered_.on_finding = [this](const CaptureFinding& finding) { queue_.add(finding); };
    if (!context.options.filter.empty()) {
        filter_ = std::make_unique<PacketFilter>(context.options.filter);
    }
}

const Packet* CaptureTraffic::take(const Frame& frame) {
    const LinkPayload link = link_payload(frame);
    const Packet* packet = nullptr;
    if (is_idle() && link.ether_type == ether_type_ipv4) {
        packet = pass_routine(frame, plain_ipv4_datagram(link.octets));
    } else if (is_idle() && link.ether_type == ether_type_ipv6) {
        packet = pass_routine(frame, plain_ipv6_datagram(link.octets));
    }
    if (packet == nullptr) {
        take_with_care(frame, link);
        take_inner_frames();
        needs_attention_ = filter_ || !fragments_.is_empty() || streams_.is_waiting();
    }
    return packet;
}

void CaptureTraffic::take_with_care(const Frame& frame, const LinkPayload& link) {
    if (frame.seen.time) {
        expire(*frame.seen.time);
    }
    if (link.status == LinkPayload::Status::unknown_link) {
        count_other(Layer::link, static_cast<std::uint16_t>(frame.link_type), frame.seen);
    } else if (link.status == LinkPayload::Status::cut) {
        report_unreadable(frame.seen, frame.original_size > frame.octets.size(), "link");
    } else if (link.ether_type == ether_type_ipv4 || link.ether_type == ether_type_ipv6) {
        take_ip(frame, link);
    } else if (link.ether_type <= largest_llc_length) {
        take_llc(frame, link);
    } else {
        count_other(Layer::network, link.ether_type, frame.seen);
    }
}

void CaptureTraffic::take_inner_frames() {
    for (; !inner_frames_.empty(); inner_frames_.pop_front()) {
        InnerFrame& inner = inner_frames_.front();
        inner.frame.octets = inner.octets;
        inner_ = &inner;
        take_with_care(inner.frame, link_payload(inner.frame));
    }
    inner_ = nullptr;
}

/// Returns whether the packet is a tunnel's. A port that --port names is none.
bool CaptureTraffic::take_tunnel(const IpPacket& packet, const CapturePlace& seen,
                                 bool is_selected) {
    auto frame = tunnelled_frame(packet);
    if (!frame || (packet.protocol == protocol_udp &&
                   std::ranges::count(context_.options.ports, flow_of(packet).to.port) != 0 &&
                   is_whole_blocks(packet.payload.subspan(udp_header_size)))) {
        return false;
    }
    const unsigned depth = inner_ == nullptr ? 1 : inner_->depth + 1;
    if (depth > deepest_tunnel) {
        count_other(Layer::too_deep, 0, seen);
    } else {
        frame->seen = seen;
        inner_frames_.push_back(
            {*frame, Buffer(frame->octets.begin(), frame->octets.end()), depth, is_selected});
    }
    return true;
}

void CaptureTraffic::take_llc(const Frame& frame, const LinkPayload& link) {
    const auto llc = llc_datagram(frame, link);
    if (!llc) {
        count_other(Layer::network, largest_llc_length, frame.seen);
        return;
    }
    auto state = flows_.find_or_add(llc->flow, frame.seen.number);
    if (filter_ && !(inner_ != nullptr && filter_->is_on_link() ? inner_->is_selected
                                                                : filter_->matches(frame))) {
        ++state->packets_filtered;
    } else if (state->kind == FlowKind::unselected) {
        ++state->packets_set_aside;
    } else {
        Datagram datagram{.seen = frame.seen, .payload = llc->payload};
        datagram.missing = llc->missing;
        if (llc->missing != 0) {
            datagram.loss =
                frame.original_size > frame.octets.size() ? Loss::snap_length : Loss::overlong;
        }
        take_datagram(std::move(state), datagram);
    }
}

/// Looks for overdue fragments and segments once in a second of the capture's time.
void CaptureTraffic::expire(CaptureTime now) {
    constexpr std::chrono::seconds period{1};
    if (now >= next_expiry_ || now < next_expiry_ - FragmentTable::patience) {
        next_expiry_ = now + period;
        fragments_.expire(now);
        streams_.expire(now);
    }
}

void CaptureTraffic::take_ip(const Frame& frame, const LinkPayload& link) {
    IpPacket packet;
    const bool has_header = link.ether_type == ether_type_ipv4
                                ? read_ipv4(frame, link.octets, packet)
                                : read_ipv6(frame, link.octets, packet);
    if (!has_header || !skip_extension_headers(packet)) {
        report_unreadable(frame.seen, frame.original_size > frame.octets.size(), "IP");
        return;
    }
    const bool is_selected = !filter_ || (inner_ != nullptr && filter_->is_on_link()
                                              ? inner_->is_selected
                                              : filter_->matches(frame, link.octets, packet));
    if (packet.is_fragment()) {
        fragments_.add(packet, frame.seen, is_selected);
    } else {
        take_whole(packet, frame.seen, is_selected);
    }
}

void CaptureTraffic::take_whole(IpPacket packet, const CapturePlace& seen, bool is_selected) {
    const bool has_headers = skip_extension_headers(packet) && !packet.is_fragment();
    if (has_headers && take_tunnel(packet, seen, is_selected)) {
        return;
    }
    if (has_headers && packet.protocol != protocol_udp && packet.protocol != protocol_tcp) {
        count_other(is_selected ? Layer::transport : Layer::filtered, packet.protocol, seen);
        return;
    }
    if (!has_headers || packet.payload.size() < udp_header_size) {
        take_without_ports(packet, seen);
        return;
    }
    auto state = flows_.find_or_add(packet, seen.number);
    if (is_selected && filter_ && filter_->names_ports() && state->kind == FlowKind::undecided) {
        flows_.accept(*state);
    }
    if (!is_selected) {
        ++state->packets_filtered;
    } else if (state->kind == FlowKind::unselected) {
        ++state->packets_set_aside;
    } else if (packet.protocol == protocol_udp) {
        take_udp(std::move(state), packet, seen);
    } else {
        take_tcp(state, packet, seen);
    }
}

void CaptureTraffic::take_without_ports(const IpPacket& packet, const CapturePlace& seen) {
    if (packet.loss != Loss::fragment && packet.loss != Loss::limit) {
        report_unreadable(seen, packet.loss == Loss::snap_length, "UDP or TCP");
    } else if (packet.protocol == protocol_udp && flows_.hosts_send_asterix(flow_of(packet))) {
        ordered_.report(packet.loss == Loss::limit ? CaptureRule::limit : CaptureRule::fragment,
                        seen.number, 0,
                        "a datagram between hosts that exchange ASTERIX lacks its first fragment, "
                        "and was not checked");
    } else {
        count_other(Layer::unknown_ports, 0, seen);
    }
}

void CaptureTraffic::take_udp(std::shared_ptr<FlowState> state, const IpPacket& packet,
                              const CapturePlace& seen) {
    const std::size_t ip_size = packet.payload.size() + packet.missing;
    const std::size_t announced = u16_at(packet.payload, 4);
    // Only an IPv6 jumbogram has a length of 0.
    const std::size_t size = (announced < udp_header_size ? ip_size : announced) - udp_header_size;
    const Bytes at_hand = packet.payload.subspan(udp_header_size);
    Datagram datagram{.seen = seen, .payload = at_hand.first(std::min(size, at_hand.size()))};
    datagram.missing = size - datagram.payload.size();
    if (datagram.missing != 0) {
        datagram.loss = packet.loss == Loss::none ? Loss::overlong : packet.loss;
    }
    take_datagram(std::move(state), datagram);
}

void CaptureTraffic::take_datagram(std::shared_ptr<FlowState> state, const Datagram& datagram) {
    flows_.weigh(*state, datagram.payload, datagram.missing);
    if (state->kind == FlowKind::other) {
        ++state->packets_set_aside;
    } else {
        queue_.add(std::move(state), datagram);
    }
}

void CaptureTraffic::take_tcp(const std::shared_ptr<FlowState>& state, const IpPacket& packet,
                              const CapturePlace& seen) {
    if (packet.loss == Loss::fragment || packet.loss == Loss::limit) {
        return;  // It is sent again, or else shows as a gap.
    }
    const auto segment = read_tcp(packet);
    if (!segment) {
        report_unreadable(seen, packet.loss == Loss::snap_length, "TCP");
        return;
    }
    if (segment->payload.empty() && segment->missing == 0) {
        count_other(Layer::transport, protocol_tcp, seen);
    }
    streams_.add(state, *segment, seen);
}

void CaptureTraffic::report_unreadable(const CapturePlace& seen, bool was_snapped,
                                       std::string_view header) const {
    if (was_snapped) {
        ordered_.report(CaptureRule::snap_length, seen.number, std::nullopt,
                        fmt::format("the capture ends the frame within its {} header; capture "
                                    "again with a larger snap length",
                                    header));
    } else {
        ordered_.report(CaptureRule::malformed, seen.number, std::nullopt,
                        fmt::format("the frame's {} header is incomplete or impossible", header));
    }
}

void CaptureTraffic::count_other(Layer layer, std::uint16_t type, const CapturePlace& seen) {
    ++others_.try_emplace({layer, type}, OtherCount{seen.number}).first->second.packets;
}

void CaptureTraffic::report_others() const {
    for (const auto& [kind, count] : others_) {
        const auto [layer, type] = kind;
        OtherProtocol protocol{"datagrams without their first fragment", true};
        if (layer == Layer::link) {
            protocol = {fmt::format("link type {}", type), true};
        } else if (layer == Layer::too_deep) {
            protocol = {fmt::format("traffic within more than {} tunnels", deepest_tunnel), true};
        } else if (layer == Layer::network) {
            protocol = describe_ether_type(type);
        } else if (layer != Layer::unknown_ports) {
            protocol = describe_ip_protocol(static_cast<std::uint8_t>(type));
        }
        std::string reason = layer == Layer::filtered ? "excluded by --filter" : "other traffic";
        // Whoever names the ports has said where the ASTERIX is.
        const bool has_named_ports =
            !context_.options.ports.empty() || (filter_ && filter_->names_ports());
        if (protocol.may_hide_asterix && layer != Layer::filtered && !has_named_ports) {
            reason = "cannot be read";
            context_.report(CaptureRule::set_aside, count.first_packet, std::nullopt,
                            fmt::format("{} ({}) cannot be read, and was not checked",
                                        protocol.name, counted(count.packets, "packet")));
        }
        context_.notes.add_skipped({protocol.name, reason, count.packets});
    }
}

const Packet* CaptureTraffic::drain() {
    if (!std::exchange(has_given_up_fragments_, true)) {
        // A packet that is given up may hold further fragments.
        for (fragments_.finish(); !inner_frames_.empty(); fragments_.finish()) {
            take_inner_frames();
        }
    }
    do {
        if (const Packet* packet = queue_.release(true)) {
            return packet;
        }
    } while (streams_.finish_one());
    report_others();
    flows_.finish();
    return nullptr;
}

}  // namespace northmark::io_detail
