#pragma once

#include <algorithm>
#include <optional>

#include "harness/support/time.hpp"

namespace northmark::io_detail {

/// Turns times of day into times that run on across midnight, from 1970-01-01.
class DayClock {
public:
    /// `earliest_day` is for a container that counts days as well.
    [[nodiscard]] CaptureTime place(Duration since_midnight, std::chrono::days earliest_day = {}) {
        using namespace std::chrono_literals;
        const CaptureTime earliest{earliest_day + since_midnight};
        CaptureTime time = on_nearest_day(earliest, anchor_.value_or(earliest));
        if (time < earliest) {
            // A straggler from before the first midnight has no day to go to.
            const bool is_straggler = time < CaptureTime{} && time > CaptureTime{-1min};
            time = is_straggler ? CaptureTime{} : earliest;
        }
        // One wild time must not move all later ones by a day.
        if (!anchor_ || abs(time - *anchor_) < 6h || abs(time - previous_) < 6h) {
            anchor_ = std::min(time, latest_anchor);
        }
        previous_ = time;
        return time;
    }

private:
    /// Keeps the arithmetic within 64 bits, whatever the input.
    static constexpr CaptureTime latest_anchor{std::chrono::years{100}};

    std::optional<CaptureTime> anchor_;
    CaptureTime previous_;
};

}  // namespace northmark::io_detail
