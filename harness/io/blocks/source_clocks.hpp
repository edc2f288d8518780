#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>

#include "harness/support/time.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark::io_detail {

/// A time of day on the clock of one source.
struct SourceTime {
    std::optional<Source> source;
    Duration value{};
    std::optional<Duration> period;  ///< Set for a field that wraps within the day.
};

/// Makes one timeline of the times of day of several sources, whose records are out of order and
/// whose clocks may differ. The timeline is the clock of the first source. It steps back only where
/// all the traffic does.
class SourceClocks {
public:
    /// Gives the nth time after the one that is being placed, from 0, or null if there is none.
    using LookAhead = std::function<const SourceTime*(std::size_t)>;

    void start_at(Duration since_midnight) { now_ = CaptureTime{since_midnight}; }

    [[nodiscard]] CaptureTime now() const { return now_; }

    /// It looks ahead only at a jump, to learn whether the other traffic jumps too.
    void advance(const SourceTime& time, const LookAhead& look_ahead);

private:
    struct Clock {
        Duration offset{};          ///< From this clock to the timeline.
        Duration settled_offset{};  ///< Without the last jump, which may have been one wrong time.
        CaptureTime latest;         ///< On the timeline.
    };

    [[nodiscard]] CaptureTime on_timeline(const SourceTime& time, Duration offset) const;
    [[nodiscard]] bool does_traffic_follow(CaptureTime jump, const LookAhead& look_ahead) const;
    void hold_others_to(CaptureTime reference_time);

    std::map<std::optional<Source>, Clock> clocks_;
    const Clock* reference_ = nullptr;
    const Clock* leader_ = nullptr;  ///< The last that moved the timeline.
    CaptureTime now_;
};

}  // namespace northmark::io_detail
