#pragma once

#include <list>
#include <set>

#include "harness/io/packets/stream_blocks.hpp"

namespace northmark::io_detail {

struct TcpSegment {
    std::uint32_t sequence = 0;
    bool is_syn = false;
    bool is_fin = false;
    bool is_reset = false;
    Bytes payload;
    std::size_t missing = 0;
};

/// Empty when the header is cut or impossible.
[[nodiscard]] std::optional<TcpSegment> read_tcp(const IpPacket& packet);

/// Reassembles the TCP streams of a capture, in bounded memory.
class TcpStreams {
public:
    static constexpr std::size_t most_streams = 4096;
    static constexpr std::size_t most_octets = 16 * mebibyte;
    // How long a stream waits for a segment that is missing.
    static constexpr std::size_t most_octets_out_of_order = 4 * mebibyte;
    static constexpr Duration patience = std::chrono::seconds{30};

    explicit TcpStreams(const CaptureParts& parts) : parts_(parts) {}

    void add(const std::shared_ptr<FlowState>& state, const TcpSegment& segment,
             const CapturePlace& seen);

    /// Whether any stream waits for a segment.
    [[nodiscard]] bool is_waiting() const { return !waiting_.empty(); }

    /// Stops waiting for segments that are overdue.
    void expire(CaptureTime now);

    /// Ends one stream, and returns false when none is left. One at a time, so that the queue need
    /// not hold the last packets of all.
    bool finish_one();

private:
    struct Stream {
        Flow flow;
        SegmentOrder order;
        StreamBlocks blocks;
        bool was_reset = false;
        std::size_t octets_counted = 0;
    };
    using Place = std::list<Stream>::iterator;

    Place place_for(const std::shared_ptr<FlowState>& state, const TcpSegment& segment);
    void advance(Stream& stream);
    void remove(Place place, StreamEnd why);
    void keep_limits();

    CaptureParts parts_;
    std::list<Stream> streams_;  ///< The one that has been silent longest comes first.
    std::map<Flow, Place> places_;
    std::set<Flow> waiting_;
    std::size_t octets_held_ = 0;
};

}  // namespace northmark::io_detail
