#include "harness/io/packets/tcp_streams.hpp"

namespace northmark::io_detail {
namespace {

// Without a SYN, how long to wait for a segment that goes before the first one seen.
constexpr std::size_t pieces_before_start = 16;
constexpr Duration patience_before_start = std::chrono::seconds{1};

}  // namespace

std::optional<TcpSegment> read_tcp(const IpPacket& packet) {
    constexpr std::size_t fixed_size = 20;
    constexpr std::size_t size_with_flags = 14;
    const Bytes octets = packet.payload;
    if (octets.size() < size_with_flags) {
        return std::nullopt;
    }
    const std::size_t size = octets.size() + packet.missing;
    const std::size_t header_size = std::size_t{4} * (u8_at(octets, 12) >> 4U);
    if (header_size < fixed_size || header_size > size) {
        return std::nullopt;
    }
    const std::uint8_t flags = u8_at(octets, 13);
    const Bytes payload = octets.subspan(std::min(header_size, octets.size()));
    return TcpSegment{.sequence = u32_at(octets, 4),
                      .is_syn = (flags & 0x02) != 0,
                      .is_fin = (flags & 0x01) != 0,
                      .is_reset = (flags & 0x04) != 0,
                      .payload = payload,
                      .missing = size - header_size - payload.size()};
}

void TcpStreams::add(const std::shared_ptr<FlowState>& state, const TcpSegment& segment,
                     const CapturePlace& seen) {
    Stream& stream = *place_for(state, segment);
    if (segment.is_syn) {
        stream.order.add_syn(segment.sequence);
    }
    // What a reset carries is a diagnosis, and no part of the stream.
    stream.was_reset = stream.was_reset || segment.is_reset;
    if (!segment.is_reset) {
        stream.order.add(segment.sequence + (segment.is_syn ? 1 : 0),
                         {.seen = seen,
                          .octets = Buffer(segment.payload.begin(), segment.payload.end()),
                          .missing = segment.missing},
                         segment.is_fin);
    }
    if (!stream.order.has_started() && stream.order.pieces_held() >= pieces_before_start) {
        stream.order.stop_waiting();
    }
    advance(stream);
    while (stream.order.octets_held() > most_octets_out_of_order) {
        stream.order.stop_waiting();
        advance(stream);
    }
    if (stream.order.is_complete()) {
        stream.blocks.end(StreamEnd::closed_by_sender);
    }
    keep_limits();
}

TcpStreams::Place TcpStreams::place_for(const std::shared_ptr<FlowState>& state,
                                        const TcpSegment& segment) {
    if (const auto known = places_.find(state->flow); known != places_.end()) {
        const Place place = known->second;
        if (!segment.is_syn || place->order.accepts_syn(segment.sequence)) {
            streams_.splice(streams_.end(), streams_, place);
            return place;
        }
        remove(place, StreamEnd::closed_by_sender);  // A new connection, on the same ports.
    }
    streams_.push_back({.flow = state->flow, .blocks = StreamBlocks(parts_, state)});
    return places_[state->flow] = std::prev(streams_.end());
}

void TcpStreams::advance(Stream& stream) {
    while (const auto piece = stream.order.next()) {
        stream.blocks.add(*piece, stream.order.has_syn());
    }
    if (stream.order.pieces_held() != 0) {
        waiting_.insert(stream.flow);
    } else {
        waiting_.erase(stream.flow);
    }
    octets_held_ -= stream.octets_counted;
    stream.octets_counted = stream.order.octets_held() + stream.blocks.octets_held();
    octets_held_ += stream.octets_counted;
}

void TcpStreams::expire(CaptureTime now) {
    for (auto flow = waiting_.begin(); flow != waiting_.end();) {
        Stream& stream = *places_.at(*flow++);
        while (stream.order.pieces_held() != 0 &&
               stream.order.waiting_since().is_older_than(
                   stream.order.has_started() ? patience : patience_before_start, now)) {
            stream.order.stop_waiting();
            advance(stream);
        }
    }
}

void TcpStreams::remove(Place place, StreamEnd why) {
    Stream& stream = *place;
    while (stream.order.pieces_held() != 0) {
        stream.order.stop_waiting();
        advance(stream);
    }
    if (const std::uint64_t unread = stream.order.octets_unread(); unread != 0) {
        stream.blocks.lose(unread, CaptureRule::tcp_gap);
    }
    const bool is_closed = stream.was_reset || stream.order.is_complete();
    stream.blocks.end(is_closed ? StreamEnd::closed_by_sender : why);
    octets_held_ -= stream.octets_counted;
    places_.erase(stream.flow);
    streams_.erase(place);
}

void TcpStreams::keep_limits() {
    // A flood of other connections should not push out a quiet ASTERIX stream.
    constexpr int most_spared = 64;
    for (int spared = 0; streams_.size() > most_streams || octets_held_ > most_octets;) {
        const auto oldest = streams_.begin();
        if (oldest->blocks.is_reading() && !oldest->order.is_complete() && spared < most_spared) {
            streams_.splice(streams_.end(), streams_, oldest);
            ++spared;
        } else {
            remove(oldest, StreamEnd::evicted);
        }
    }
}

bool TcpStreams::finish_one() {
    if (streams_.empty()) {
        return false;
    }
    remove(streams_.begin(), StreamEnd::capture_ended);
    return true;
}

}  // namespace northmark::io_detail
