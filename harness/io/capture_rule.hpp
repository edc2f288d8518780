#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "northmark/codec/rule.hpp"

namespace northmark {

/// Faults of the recording, not of the sender.
enum class CaptureRule : std::uint8_t {
    truncated,
    garbage,
    malformed,
    snap_length,
    fragment,
    tcp_gap,
    tcp_start,
    dropped,
    limit,
    missed,
    set_aside,
    outage,
    silent,
};

[[nodiscard]] const RuleInfo& info(CaptureRule rule);

/// In the order of `CaptureRule`.
[[nodiscard]] std::span<const RuleInfo> capture_rules();

struct CaptureFinding {
    CaptureRule rule{};
    std::uint32_t input = 0;  ///< As `Packet::input`.
    /// As `Packet::number`. Absent when the finding is about a whole input.
    std::optional<std::uint64_t> packet;
    /// In the datagram's payload for a cut datagram, else in the uncompressed file.
    std::optional<std::uint64_t> offset;
    std::string message;
};

}  // namespace northmark
