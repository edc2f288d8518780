#include "harness/replay/pacing/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

/// Due times stop growing here, so that no sum with a time stamp overflows.
constexpr Duration farthest_due = std::chrono::years{50};

Duration bounded_duration(double nanoseconds) {
    return Duration{std::llround(std::min(nanoseconds, static_cast<double>(farthest_due.count())))};
}

Duration scaled(Duration duration, double factor) {
    return bounded_duration(static_cast<double>(duration.count()) * factor);
}

RecordedTimeline timeline_for(const ScheduleOptions& options) {
    return RecordedTimeline(options.max_gap ? scaled(*options.max_gap, options.speed)
                                            : farthest_due);
}

ScheduleOptions validated(const ScheduleOptions& options) {
    if (!std::isnormal(options.speed) || !std::isnormal(options.rate) || options.speed < 0 ||
        options.rate < 0) {
        throw Error("the speed or rate of a replay must be above 0");
    }
    return options;
}

}  // namespace

Schedule::Schedule(OpenPackets open, const ScheduleOptions& options)
    : open_(std::move(open)),
      options_(validated(options)),
      source_(open_()),
      first_packet_(source_->next()),
      timeline_(timeline_for(options)),
      loop_start_(options.at),
      last_due_(options.at) {
    if (first_packet_ == nullptr) {
        source_.reset();
    }
}

bool Schedule::next(ScheduledPacket& packet) {
    if (!source_) {
        return false;
    }
    const Packet* recorded =
        first_packet_ != nullptr ? std::exchange(first_packet_, nullptr) : source_->next();
    if (recorded == nullptr) {
        recorded = start_next_loop();
    }
    if (recorded == nullptr) {
        source_.reset();
        return false;
    }
    last_due_ = std::min(loop_start_ + time_into_loop(*recorded), farthest_due);
    const bool follows_a_loop = loop_ > 1 && packets_in_loop_ == 0;
    ++packets_in_loop_;
    if (const auto time = recorded->time; time && loop_ == 1) {
        span_ = span_ ? std::pair(std::min(span_->first, *time), std::max(span_->second, *time))
                      : std::pair(*time, *time);
    }

    packet.due = last_due_;
    packet.paced = options_.pace != Pace::max;
    packet.pause =
        follows_a_loop && !packet.paced ? options_.pause.value_or(Duration{0}) : Duration{0};
    packet.payload.assign(recorded->payload.begin(), recorded->payload.end());
    packet.split_at = 0;
    packet.destination = options_.destination;
    packet.stream = options_.stream;
    packet.number = recorded->number;
    // Outside a capture, stamps come from the records: one that is out of order was itself late.
    const bool keeps_own_time = recorded->flow || !recorded->time || !timeline_.latest();
    packet.recorded_time = keeps_own_time ? recorded->time : timeline_.latest();
    packet.flow = recorded->flow;
    return true;
}

const Packet* Schedule::start_next_loop() {
    if (loop_ == options_.loops) {
        return nullptr;
    }
    ++loop_;
    loop_start_ = std::min(last_due_ + pause_between_loops(), farthest_due);
    pauses_ += loop_start_ - last_due_;
    packets_in_loop_ = 0;
    timeline_ = timeline_for(options_);
    source_.reset();
    source_ = open_();
    return source_->next();
}

/// Always worked out from the loop's start, so that rounding does not add up.
Duration Schedule::time_into_loop(const Packet& packet) {
    switch (options_.pace) {
        case Pace::recorded:
            return scaled(timeline_.advance(packet.time), 1 / options_.speed);
        case Pace::fixed_rate:
            return bounded_duration(static_cast<double>(packets_in_loop_) * 1e9 / options_.rate);
        case Pace::max:
            break;
    }
    return Duration{0};
}

Duration Schedule::pause_between_loops() const {
    if (options_.pause) {
        return *options_.pause;
    }
    if (options_.pace == Pace::fixed_rate) {
        return bounded_duration(1e9 / options_.rate);
    }
    const auto gaps = static_cast<Duration::rep>(packets_in_loop_ - 1);
    return gaps == 0 ? Duration{0} : (last_due_ - loop_start_) / gaps;
}

std::optional<Duration> Schedule::recorded_span() const {
    return span_ ? std::optional(span_->second - span_->first) : std::nullopt;
}

std::optional<Duration> Schedule::expected_duration() const {
    if (!span_ || options_.pace != Pace::recorded || options_.max_gap) {
        return std::nullopt;
    }
    return scaled(*recorded_span(), static_cast<double>(loop_) / options_.speed) + pauses_;
}

}  // namespace northmark
