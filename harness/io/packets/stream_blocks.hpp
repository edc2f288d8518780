#pragma once

#include "harness/io/blocks/block_cutter.hpp"
#include "harness/io/packets/packet_queue.hpp"
#include "harness/io/packets/segment_order.hpp"

namespace northmark::io_detail {

/// What the readers of a capture's TCP streams share.
struct CaptureParts {
    const ReadContext& context;
    FlowTable& flows;
    PacketQueue& queue;
};

enum class StreamEnd : std::uint8_t { closed_by_sender, capture_ended, evicted, gap };

/// Takes one direction of a TCP connection in order, finds out whether it is ASTERIX, and if so
/// queues its blocks.
class StreamBlocks {
public:
    StreamBlocks(const CaptureParts& parts, std::shared_ptr<FlowState> state);

    /// `has_syn`: the stream is known from its first octet on.
    void add(const StreamPiece& piece, bool has_syn);
    void lose(std::uint64_t octets, CaptureRule rule);
    void end(StreamEnd why);

    [[nodiscard]] std::size_t octets_held() const { return held_.capacity(); }
    [[nodiscard]] bool is_reading() const { return stage_ == Stage::reading; }

private:
    enum class Stage : std::uint8_t { seeking, reading, ignoring };

    void seek(bool is_final);
    [[nodiscard]] std::optional<std::size_t> find_first_block(bool is_final);
    [[nodiscard]] bool resembles_asterix();
    void start_reading(std::size_t first_block);
    void ignore(std::string_view other_kind);
    void cut(std::optional<StreamEnd> end);
    void queue(Bytes blocks, Loss loss = Loss::none);
    void pass_garbage(Bytes garbage);
    void pass_remains(Bytes remains, StreamEnd end);
    void report(CaptureRule rule, const std::string& message) const;

    CaptureParts parts_;
    std::shared_ptr<FlowState> state_;
    BlockCutter cutter_;
    Stage stage_ = Stage::seeking;
    Buffer held_;
    CapturePlace seen_;  ///< Of the latest frame that has added to the stream.
    bool begins_with_block_ = false;
    bool is_after_gap_ = false;

    // While seeking.
    std::uint64_t packets_sought_ = 0;
    std::size_t octets_sought_ = 0;
    std::size_t next_search_size_ = 0;
    std::uint64_t octets_lost_ = 0;
    CaptureRule loss_rule_ = CaptureRule::tcp_gap;
    bool has_resembled_ = false;
};

}  // namespace northmark::io_detail
