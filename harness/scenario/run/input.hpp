#pragma once

#include "harness/scenario/model/scenario.hpp"

namespace northmark::scenarios {

/// What a run sends. A packet's `stream` is the index of its channel.
class RunInput : public ScheduledSource {
public:
    /// Goes back to the first packet. It may take long, so it comes before the start is chosen.
    virtual void rewind() = 0;
    /// Follows `rewind`, and comes before the first `next`.
    virtual void begin(CaptureTime /*start*/, const ReplayClock* /*clock*/) {}
    /// When the last packet will be due, going by what has been read. Empty if that tells nothing.
    [[nodiscard]] virtual std::optional<Duration> foreseen_end() const { return std::nullopt; }
    /// For the user, once all has been read.
    [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }
};

/// The scenario's streams on one clock, with their faults. At its end a stream throws `YamlError`
/// if it sent nothing, or if one of its faults or assignments met no packet.
[[nodiscard]] std::unique_ptr<RunInput> open_streams(const Scenario& scenario);

/// `packets` must outlive the input.
[[nodiscard]] std::unique_ptr<RunInput> input_of(const std::vector<ScheduledPacket>& packets);

}  // namespace northmark::scenarios
