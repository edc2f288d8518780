#pragma once

#include <deque>
#include <optional>
#include <string>

#include "harness/check/check.hpp"
#include "harness/check/detail/batch.hpp"

namespace northmark::check_detail {

/// A recording's packets one input at a time, and its findings in step with them. When reading
/// fails the packets just end, so that what came before can still be reported.
class InputCursor final : public PacketSource {
public:
    /// Takes the recording's findings until it is destroyed.
    InputCursor(Recording& recording, const CheckOptions& options);
    InputCursor(const InputCursor&) = delete;
    InputCursor& operator=(const InputCursor&) = delete;
    ~InputCursor() override;

    /// Moves on to the next input that has a packet. Inputs that interleave count as one.
    [[nodiscard]] std::optional<std::uint32_t> next_input();
    /// Null at the end of the input.
    const Packet* next() override;

    /// Whether a finding waits that came before the packet at `position`, counted over all inputs.
    [[nodiscard]] bool has_finding_before(std::uint64_t position) const {
        return !findings_.empty() && findings_.front().packets_before <= position;
    }
    [[nodiscard]] QueuedCaptureFinding take_finding();

    [[nodiscard]] const Recording& recording() const { return recording_; }
    [[nodiscard]] const std::optional<std::string>& failure() const { return failure_; }

private:
    const Packet* read();
    void queue(const CaptureFinding& finding);

    Recording& recording_;
    bool inputs_interleave_;
    std::uint64_t most_findings_in_full_;
    std::uint32_t input_ = 0;
    const Packet* waiting_ = nullptr;  ///< The first packet of an input.
    bool is_at_end_ = false;
    std::uint64_t packets_read_ = 0;
    std::deque<QueuedCaptureFinding> findings_;
    std::optional<std::string> failure_;
};

}  // namespace northmark::check_detail
