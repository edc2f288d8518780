#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "harness/support/flow.hpp"
#include "harness/support/time.hpp"
#include "northmark/codec/bytes.hpp"

// A replay is a chain of stages, each a `ScheduledSource` that draws on the one before it:
// `Schedule`, `Router`, `Rewriter`, and any of the caller's own. `pace` sends what the last gives.
namespace northmark {

class Sender;

struct ScheduledPacket {
    Duration due{0};  ///< From the start of the replay.
    /// False at `Pace::max`: it leaves as soon as it can from `due` on, and is never late.
    bool paced = true;
    /// Between loops at `Pace::max`: it waits this long after the last packet that was not paced.
    Duration pause{0};
    Buffer payload;
    std::size_t split_at = 0;       ///< If not 0, a stream sends it as two segments, cut here.
    Sender* destination = nullptr;  ///< Set by the `Router`, or by `ScheduleOptions`.
    std::uint32_t stream = 0;       ///< The caller's own mark, from `ScheduleOptions`.

    // As in the recording.
    std::uint64_t number = 0;
    std::optional<CaptureTime> recorded_time;
    std::optional<Flow> flow;
};

class ScheduledSource {
public:
    virtual ~ScheduledSource() = default;

    /// Overwrites all of `packet` with the next one, and reuses its buffer. False at the end.
    /// Due times never decrease. Throws `Error` when the input cannot be read.
    virtual bool next(ScheduledPacket& packet) = 0;
};

/// Several streams on one clock. Of packets that are due together, the earlier stream's go first.
[[nodiscard]] std::unique_ptr<ScheduledSource> merge_by_due_time(
    std::vector<std::unique_ptr<ScheduledSource>> streams);

}  // namespace northmark
