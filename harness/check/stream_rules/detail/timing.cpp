#include "harness/check/stream_rules/detail/timing.hpp"

#include <cmath>

#include <fmt/core.h>

#include "harness/records/units.hpp"

namespace northmark::stream_detail {
namespace {

constexpr double rate_window_seconds = 5;
/// A step that is shorter than this needs no thought of wraps.
constexpr double plain_step = 30;

double sending_time(const RecordFacts& facts) {
    return facts.time + facts.sent_after;
}

Explanation describe_step_back(const Figures& figures) {
    return {fmt::format("time to step back by {} at most", seconds_text(figures[1])),
            fmt::format("a step back of {}, to {} s", seconds_text(figures[0]), figures[2])};
}

Explanation describe_latency(const Figures& figures) {
    return {
        fmt::format("a time of day within {} of the capture time", seconds_text(figures[1])),
        fmt::format("one {} {} it; it is reported again only after it has come back",
                    seconds_text(std::abs(figures[0])), figures[0] > 0 ? "behind" : "ahead of")};
}

Explanation describe_gap(const Figures& figures) {
    return {fmt::format("a silence of {} at most, at {:.0f} records a second",
                        seconds_text(figures[1]), figures[2]),
            fmt::format("a silence of {} before this record", seconds_text(figures[0]))};
}

}  // namespace

Explanation SourceTiming::describe_final_gap(const Figures& figures) {
    return {fmt::format("a silence of {} at most", seconds_text(figures[1])),
            fmt::format("a silence of {} from this record to the end of the input",
                        seconds_text(figures[0]))};
}

SourceTiming::SourceTiming(const Edition& edition) : short_wrap_(seconds_per_day) {
    for (const Field* field : edition.fields_with(Role::time)) {
        short_wrap_ =
            std::min(short_wrap_, std::ldexp(field->number_of(1), static_cast<int>(field->bits)));
    }
}

Moment SourceTiming::take(const RecordFacts& facts, RuleContext& context) {
    const Arrival& arrival = context.arrival;
    const bool has_time = facts.has(RecordFacts::has_time);
    const bool has_wait = last_had_arrival_ && arrival.time;
    const double waited = has_wait ? arrival.seconds - last_arrival_ : 0;
    Moment moment;
    double silence = waited;
    double elapsed = waited;
    if (has_time) {
        moment.follows_break = !tells_time_ || has_stepped_back_;
        // The last record of a track may carry the time of its last update.
        const bool is_old_end = facts.has(RecordFacts::ends_track) && tells_time_ &&
                                step_between(last_time_, sending_time(facts),
                                             facts.has(RecordFacts::has_short_time)) < 0;
        const double progress = is_old_end ? 0 : advance(facts, waited);
        if (last_had_time_) {
            // A capture that stalls is latency, and a clock that jumps is no silence.
            silence = has_wait ? std::min(waited, progress) : progress;
            elapsed = has_wait ? waited : progress;
        }
        moment.follows_break |=
            progress > context.thresholds.gap && has_wait && waited < progress / 2;
        if (newest_ - now_ > context.thresholds.time_order) [[unlikely]] {
            report_step_back(facts, context);
            moment.follows_break = true;
        }
        if (arrival.is_dated && !facts.has(RecordFacts::ends_track)) {
            ++context.records_with_latency;
            check_latency(facts, context);
        }
    } else if (!tells_time_) {
        now_ = newest_ = arrival.seconds;
    }
    if (silence > context.thresholds.gap) [[unlikely]] {
        moment.follows_break |= check_silence(silence, facts, context);
    }
    count_record(elapsed);
    moment.now = now_;
    moment.is_known = has_time || (!tells_time_ && arrival.time);
    last_had_time_ = has_time;
    last_had_arrival_ = arrival.time.has_value();
    last_arrival_ = arrival.seconds;
    losses_ = context.losses;
    return moment;
}

double SourceTiming::silence(const RuleContext& context) const {
    const bool is_known =
        last_had_arrival_ && context.arrival.time && context.is_whole_since(losses_);
    return is_known ? context.arrival.seconds - last_arrival_ : 0;
}

/// A source that falls silent within its first window has sent all that the window will hold.
double SourceTiming::rate() const {
    return rate_ > 0 ? rate_ : static_cast<double>(window_records_) / rate_window_seconds;
}

/// The shortest way from one time of day to another. A short time also starts again at midnight,
/// part of the way through its range.
double SourceTiming::step_between(double from, double to, bool is_short) const {
    const double step = to - from;
    if (std::abs(step) < plain_step) [[likely]] {
        return step;
    }
    if (!is_short) {
        return step_in_day(from, to);
    }
    const double wrapped = std::remainder(step, short_wrap_);
    const double at_midnight = std::fmod(seconds_per_day, short_wrap_);
    const double over_midnight = step - std::copysign(at_midnight, step);
    const bool may_be_midnight =
        std::max(from, to) < at_midnight && std::abs(over_midnight) < plain_step;
    return may_be_midnight ? over_midnight : wrapped;
}

/// Moves the clock to the record's time, and returns by how much that is newer than all before it.
double SourceTiming::advance(const RecordFacts& facts, double waited) {
    if (!tells_time_) [[unlikely]] {
        tells_time_ = true;
        now_ = newest_ = last_time_ = sending_time(facts);
    }
    const bool is_short = facts.has(RecordFacts::has_short_time);
    double step = step_between(last_time_, sending_time(facts), is_short);
    if (const double wrap = is_short ? short_wrap_ : seconds_per_day; waited > wrap / 4)
        [[unlikely]] {
        // After a long silence only the capture can tell how often the time has wrapped.
        step = waited + std::remainder(step - waited, wrap);
    }
    last_time_ = sending_time(facts);
    now_ += step;
    // Coming back from one record that was far too early is no progress.
    const bool has_come_back = has_stepped_back_ && step > (newest_before_step_ - newest_) / 2;
    has_stepped_back_ = false;
    const double progress = std::max(0.0, now_ - (has_come_back ? newest_before_step_ : newest_));
    newest_ = std::max(newest_, now_);

    return progress;
}

void SourceTiming::report_step_back(const RecordFacts& facts, RuleContext& context) {
    context.report(StreamRule::time_order, context.place(facts, Role::time),
                   {newest_ - now_, context.thresholds.time_order, sending_time(facts)},
                   describe_step_back);
    has_stepped_back_ = true;
    newest_before_step_ = newest_;
    newest_ = now_;
}

void SourceTiming::check_latency(const RecordFacts& facts, RuleContext& context) {
    const bool is_short = facts.has(RecordFacts::has_short_time);
    const double captured = is_short ? std::fmod(context.arrival.time_of_day, short_wrap_)
                                     : context.arrival.time_of_day;
    const double latency = step_between(sending_time(facts), captured, is_short);
    // Latency that hovers at the limit is reported once.
    const double limit = context.thresholds.latency * (is_late_ ? 0.8 : 1);
    const bool is_late = std::abs(latency) > limit;
    if (is_late && !is_late_) [[unlikely]] {
        context.report(StreamRule::latency, context.place(facts, Role::time), {latency, limit},
                       describe_latency);
    }
    is_late_ = is_late;
}

bool SourceTiming::check_silence(double silence, const RecordFacts& facts, RuleContext& context) {
    if (!is_busy(context) || !context.is_whole_since(losses_)) {
        return false;
    }
    context.report(StreamRule::gap, context.place(facts), {silence, context.thresholds.gap, rate()},
                   describe_gap);
    return true;
}

void SourceTiming::count_record(double elapsed) {
    ++window_records_;
    window_seconds_ += std::max(elapsed, 0.0);
    if (window_seconds_ >= rate_window_seconds) [[unlikely]] {
        rate_ = static_cast<double>(window_records_) / window_seconds_;
        window_records_ = 0;
        window_seconds_ = 0;
    }
}

}  // namespace northmark::stream_detail
