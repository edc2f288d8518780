#include "harness/records/selection/time_window.hpp"

#include <algorithm>
#include <string>

#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

using BoundKind = TimeBound::Kind;

/// A time of day is the first such moment at or after `earliest`.
CaptureTime moment_of(const TimeBound& bound, CaptureTime start, CaptureTime earliest) {
    if (bound.kind == BoundKind::after_start) {
        return start + bound.value;
    }
    if (bound.kind == BoundKind::absolute) {
        return CaptureTime{bound.value};
    }
    const CaptureTime same_day = std::chrono::floor<std::chrono::days>(earliest) + bound.value;
    return same_day < earliest ? same_day + std::chrono::days{1} : same_day;
}

}  // namespace

TimeBound parse_time_bound(std::string_view text) {
    if (const auto duration = parse_duration(text)) {
        return {BoundKind::after_start, *duration};
    }
    if (const auto time = parse_time(text)) {
        return {BoundKind::absolute, time->time_since_epoch()};
    }
    const char* seconds = std::ranges::count(text, ':') == 1 ? ":00" : "";
    if (const auto time = parse_time(fmt::format("1970-01-01T{}{}", text, seconds))) {
        return {BoundKind::time_of_day, time_of_day(*time)};
    }
    throw Error(fmt::format(
        "'{}' is no time: write 90s after the start, 12:30:15 UTC, or 2020-09-13T12:30:15Z", text));
}

void TimeWindow::anchor(CaptureTime start) {
    // A time of day shortly before the start means the start, not the next day.
    constexpr std::chrono::hours shortly{6};
    is_anchored_ = true;
    if (from_) {
        begin_ = moment_of(*from_, start, start - shortly);
    }
    if (until_) {
        end_ = moment_of(*until_, start, from_ ? begin_ : start - shortly);
    }
    if (end_ <= begin_) {
        throw Error(fmt::format("the time window is empty: it ends at {}, and starts at {}",
                                format_time(end_), format_time(begin_)));
    }
}

bool TimeWindow::contains(CaptureTime time) {
    if (!is_anchored_) {
        anchor(time);
    }
    return time >= begin_ && time < end_;
}

}  // namespace northmark
