#pragma once

#include <map>

#include "harness/io/containers/frame.hpp"

namespace northmark::io_detail {

/// Octets of a TCP stream.
struct StreamPiece {
    CapturePlace seen;
    Buffer octets;
    std::size_t missing = 0;       ///< Those after them that the frame lacks.
    std::uint64_t gap_before = 0;  ///< Those before them that never came.
};

/// Puts the segments of one direction of a connection in order, each octet once.
class SegmentOrder {
public:
    /// Whether a SYN with this sequence number belongs to this connection.
    [[nodiscard]] bool accepts_syn(std::uint32_t sequence) const;
    void add_syn(std::uint32_t sequence);

    /// Takes segments without data too: they show how far the sender has got.
    void add(std::uint32_t sequence, StreamPiece piece, bool is_fin);

    /// The next piece that is in order.
    [[nodiscard]] std::optional<StreamPiece> next();

    /// Goes on with the earliest piece that is held. Without a SYN, nothing comes before this call,
    /// since an earlier segment may yet arrive.
    void stop_waiting();

    [[nodiscard]] bool has_started() const { return start_.has_value(); }
    [[nodiscard]] bool has_syn() const { return has_syn_; }
    [[nodiscard]] bool is_complete() const { return start_ && fin_ && next_ >= *fin_; }
    [[nodiscard]] std::size_t pieces_held() const { return ahead_.size(); }
    /// With an allowance for the bookkeeping of each piece.
    [[nodiscard]] std::size_t octets_held() const { return octets_held_; }
    /// Of the earliest piece that is held; there must be one.
    [[nodiscard]] const CapturePlace& waiting_since() const { return ahead_.begin()->second.seen; }

    /// Octets that were sent after the last piece, or came too late to go before the first.
    [[nodiscard]] std::uint64_t octets_unread() const;

private:
    /// Sequence numbers wrap; places count on from the first one seen.
    [[nodiscard]] std::int64_t place_of(std::uint32_t sequence) const {
        return next_ +
               static_cast<std::int32_t>(sequence - *origin_ - static_cast<std::uint32_t>(next_));
    }

    std::optional<std::uint32_t> origin_;
    std::optional<std::int64_t> start_;
    std::optional<std::int64_t> fin_;
    std::int64_t next_ = 0;
    std::int64_t furthest_ = 0;
    std::uint64_t gap_ = 0;
    std::uint64_t too_late_ = 0;
    bool has_syn_ = false;
    std::multimap<std::int64_t, StreamPiece> ahead_;
    std::size_t octets_held_ = 0;
};

}  // namespace northmark::io_detail
