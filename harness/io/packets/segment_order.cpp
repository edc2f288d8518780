#include "harness/io/packets/segment_order.hpp"

#include <algorithm>
#include <utility>

namespace northmark::io_detail {
namespace {

std::size_t cost_of_piece(const StreamPiece& piece) {
    constexpr std::size_t bookkeeping = 128;
    return piece.octets.size() + bookkeeping;
}

std::int64_t length_of_piece(const StreamPiece& piece) {
    return static_cast<std::int64_t>(piece.octets.size() + piece.missing);
}

}  // namespace

bool SegmentOrder::accepts_syn(std::uint32_t sequence) const {
    constexpr std::int64_t furthest_overtaken = 1 << 20;
    if (!origin_) {
        return true;
    }
    const std::int64_t place = place_of(sequence + 1);
    if (start_) {
        return place == *start_ && !is_complete();
    }
    const std::int64_t earliest = ahead_.empty() ? 0 : ahead_.begin()->first;
    return place <= earliest && place > earliest - furthest_overtaken;
}

void SegmentOrder::add_syn(std::uint32_t sequence) {
    origin_ = origin_.value_or(sequence + 1);
    if (!start_) {
        next_ = place_of(sequence + 1);
        start_ = next_;
        has_syn_ = true;
    }
}

void SegmentOrder::add(std::uint32_t sequence, StreamPiece piece, bool is_fin) {
    origin_ = origin_.value_or(sequence);
    const std::int64_t place = place_of(sequence);
    const std::int64_t length = length_of_piece(piece);
    furthest_ = std::max(furthest_, place + length);
    if (is_fin) {
        fin_ = place + length;
    }
    // A keep-alive probe repeats one octet, which may be from before the start.
    if (start_ && place < *start_ && length > 1) {
        too_late_ += static_cast<std::uint64_t>(std::min(length, *start_ - place));
    }
    if (length != 0 && (!start_ || place + length > next_)) {
        octets_held_ += cost_of_piece(piece);
        ahead_.emplace(place, std::move(piece));
    }
}

std::optional<StreamPiece> SegmentOrder::next() {
    while (start_ && !ahead_.empty() && ahead_.begin()->first <= next_) {
        auto node = ahead_.extract(ahead_.begin());
        StreamPiece& piece = node.mapped();
        octets_held_ -= cost_of_piece(piece);
        const std::int64_t end = node.key() + length_of_piece(piece);
        if (end <= next_) {
            continue;
        }
        const std::int64_t repeated = std::min(next_ - node.key(), std::ssize(piece.octets));
        piece.octets.erase(piece.octets.begin(), piece.octets.begin() + repeated);
        piece.missing = static_cast<std::size_t>(end - next_) - piece.octets.size();
        piece.gap_before = std::exchange(gap_, 0);
        next_ = end;
        return std::move(piece);
    }
    return std::nullopt;
}

void SegmentOrder::stop_waiting() {
    if (ahead_.empty()) {
        return;
    }
    const std::int64_t earliest = ahead_.begin()->first;
    if (!start_) {
        start_ = earliest;
        next_ = earliest;
    } else if (earliest > next_) {
        gap_ += static_cast<std::uint64_t>(earliest - next_);
        next_ = earliest;
    }
}

std::uint64_t SegmentOrder::octets_unread() const {
    // FIN takes a sequence number. If it was not captured, the ACK after it is one further on.
    const std::int64_t beyond = start_ ? fin_.value_or(furthest_) - next_ : 0;
    const bool is_lost = beyond > (fin_ ? 0 : 1);
    return too_late_ + (is_lost ? static_cast<std::uint64_t>(beyond) : 0);
}

}  // namespace northmark::io_detail
