#pragma once

#include <optional>
#include <string_view>

#include "harness/support/time.hpp"

namespace northmark::io_detail {

struct TimeStamp {
    CaptureTime time;
    bool is_time_of_day = false;  ///< It has no date, and so begins anew at midnight.
};

/// Consumes the time stamp that `text` opens with, if any: "2020-08-01T12:00:00.5Z", also with a
/// space, slashes or another zone; "20200801:120000.5"; "12:00:00.5"; seconds, as "1596283200.5".
[[nodiscard]] std::optional<TimeStamp> take_time_stamp(std::string_view& text);

}  // namespace northmark::io_detail
