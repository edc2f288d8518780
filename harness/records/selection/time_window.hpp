#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "harness/support/time.hpp"

namespace northmark {

/// One end of a time window.
struct TimeBound {
    enum class Kind : std::uint8_t { after_start, time_of_day, absolute };

    Kind kind = Kind::after_start;
    Duration value{};  ///< Since the first packet, since midnight, or since 1970.
};

/// Reads "90s" after the first packet, "12:30" or "12:30:15.5" in UTC, or an ISO 8601 time.
/// Throws `Error`.
[[nodiscard]] TimeBound parse_time_bound(std::string_view text);

/// From `from` up to, but without, `until`.
class TimeWindow {
public:
    TimeWindow() = default;
    TimeWindow(std::optional<TimeBound> from, std::optional<TimeBound> until)
        : from_(from), until_(until) {}

    [[nodiscard]] bool is_open() const { return !from_ && !until_; }

    /// The first time asked about is the start of the recording.
    [[nodiscard]] bool contains(CaptureTime time);

private:
    void anchor(CaptureTime start);

    std::optional<TimeBound> from_;
    std::optional<TimeBound> until_;
    bool is_anchored_ = false;
    CaptureTime begin_ = CaptureTime::min();
    CaptureTime end_ = CaptureTime::max();
};

}  // namespace northmark
