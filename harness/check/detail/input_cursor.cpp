#include "harness/check/detail/input_cursor.hpp"

#include <algorithm>
#include <utility>

#include "harness/support/error.hpp"

namespace northmark::check_detail {

InputCursor::InputCursor(Recording& recording, const CheckOptions& options)
    : recording_(recording),
      inputs_interleave_(options.inputs_interleave),
      most_findings_in_full_(std::max<std::uint64_t>(options.max_findings, 4096)) {
    recording_.on_finding([this](const CaptureFinding& finding) { queue(finding); });
}

InputCursor::~InputCursor() {
    recording_.on_finding({});
}

std::optional<std::uint32_t> InputCursor::next_input() {
    if (waiting_ == nullptr) {
        waiting_ = read();
    }
    if (waiting_ == nullptr) {
        return std::nullopt;
    }
    input_ = waiting_->input;
    return input_;
}

const Packet* InputCursor::next() {
    const Packet* packet = waiting_ == nullptr ? read() : std::exchange(waiting_, nullptr);
    if (packet != nullptr && packet->input != input_ && !inputs_interleave_) {
        waiting_ = packet;
        return nullptr;
    }
    return packet;
}

[[gnu::always_inline]] inline const Packet* InputCursor::read() {
    const Packet* packet = nullptr;
    try {
        packet = is_at_end_ ? nullptr : recording_.next();
    } catch (const Error& error) {
        failure_ = error.what();
    }
    is_at_end_ = packet == nullptr;
    ++packets_read_;
    return packet;
}

/// A capture may hold any number of findings between two packets.
void InputCursor::queue(const CaptureFinding& finding) {
    if (findings_.size() >= most_findings_in_full_) {
        for (auto earlier = findings_.rbegin();
             earlier != findings_.rend() && earlier->packets_before == packets_read_; ++earlier) {
            if (earlier->finding.rule == finding.rule && earlier->finding.input == finding.input) {
                ++earlier->repeats;
                return;
            }
        }
    }
    findings_.push_back({finding, packets_read_});
}

QueuedCaptureFinding InputCursor::take_finding() {
    QueuedCaptureFinding first = std::move(findings_.front());
    findings_.pop_front();
    return first;
}

}  // namespace northmark::check_detail
