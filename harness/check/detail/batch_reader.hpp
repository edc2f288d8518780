#pragma once

#include "harness/check/detail/input_cursor.hpp"
#include "harness/check/detail/sharing.hpp"
#include "harness/records/editions/look_ahead.hpp"

namespace northmark::check_detail {

/// Copies the packet into the batch, with the edition of each block.
void add_packet(Batch& batch, const BatchPacket& entry, Editions& editions);

/// Puts packets into batches, with the edition of each block and the findings of the capture.
class BatchReader {
public:
    static constexpr std::size_t batch_packets = 1024;

    [[nodiscard]] static bool is_full(const Batch& batch) {
        return batch.packets.size() >= batch_packets || batch.payloads.is_full();
    }

    BatchReader(InputCursor& cursor, const CheckOptions& options)
        : cursor_(cursor), selection_(options.selection), sharing_(options) {}

    /// For the input that the cursor has just moved to. `editions` must last to its end.
    /// `keeps_all` keeps the packets of other shards too.
    void start_input(Editions& editions, bool keeps_all);
    /// False when the input has no more.
    [[nodiscard]] bool fill(Batch& batch);
    /// After the last input: the findings that no packet follows.
    void fill_with_last_findings(Batch& batch);

private:
    void take_findings(Batch& batch, std::uint64_t position);
    /// False if it is left out.
    bool take_packet(Batch& batch, const Packet& packet);

    InputCursor& cursor_;
    Selection selection_;
    Sharing sharing_;
    std::optional<LookAhead> packets_;  ///< Empty at the end of the input.
    bool keeps_all_ = true;
    std::uint64_t packets_taken_ = 0;  ///< Of all inputs.
    std::uint64_t numbers_seen_ = 0;   ///< Of this input.
    std::uint64_t last_number_ = 0;
    std::uint32_t last_input_ = 0;
};

}  // namespace northmark::check_detail
