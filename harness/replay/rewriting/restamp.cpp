#include "harness/replay/rewriting/restamp.hpp"

#include <algorithm>
#include <cmath>

#include "harness/support/wrapping_clock.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {
namespace {

constexpr Duration whole_second = std::chrono::seconds{1};

/// From 0 up to `period`, also for a negative `value`.
template <typename Amount>
Amount wrapped(Amount value, Amount period) {
    return (value % period + period) % period;
}

/// From minus half of `period` up to half of it.
template <typename Amount>
Amount centred(Amount value, Amount period) {
    return wrapped(value + period / 2, period) - period / 2;
}

/// The counts of one time field.
class TimeScale {
public:
    explicit TimeScale(const Field& field)
        : count_nanoseconds_(field.number_of(1) * 1e9), span_(field.fitting.highest + 1) {}

    [[nodiscard]] std::int64_t counts_in(Duration time) const {
        return std::llround(std::floor(static_cast<double>(time.count()) / count_nanoseconds_));
    }
    [[nodiscard]] Duration time_of(std::int64_t counts) const {
        return Duration{std::llround(static_cast<double>(counts) * count_nanoseconds_)};
    }
    [[nodiscard]] std::int64_t day() const { return counts_in(whole_day); }

    /// What the field holds at `counts` since any midnight.
    [[nodiscard]] std::uint64_t raw_at(std::int64_t counts) const {
        return static_cast<std::uint64_t>(wrapped(counts, day()) % span_);
    }

    /// The counts since midnight that `raw` stands for; nothing if it is past the day's end.
    [[nodiscard]] std::optional<std::int64_t> since_midnight(std::int64_t raw,
                                                             CaptureTime captured) const {
        if (raw > day() || day() <= 0 || span_ <= 0) {
            return std::nullopt;
        }
        if (span_ >= day()) {
            return raw;
        }
        return raw +
               span_ * nearest_turn(time_of(raw), std::max(time_of(span_), Duration{1}), captured);
    }

private:
    double count_nanoseconds_;
    std::int64_t span_;
};

/// Takes a record's values in the order they were sent.
class TimeShifter {
public:
    TimeShifter(CaptureTime captured, Duration shift, std::span<std::byte> block)
        : captured_(captured), shift_(wrapped(shift, whole_day)), block_(block) {}

    void take(const Value& value) {
        const Role role = value.field().structure->role;
        if (role == Role::time || role == Role::other_time) {
            move_time(value);
        } else if (role == Role::time_fraction) {
            move_fraction(value);
        }
        previous_ = value;
    }

    [[nodiscard]] bool has_moved() const { return last_move_.has_value(); }

private:
    struct Move {
        Duration from;
        Duration by;
    };

    void move_time(const Value& value) {
        const TimeScale scale(value.field());
        if (const auto counts = scale.since_midnight(value.count(), captured_)) {
            const std::int64_t step = scale.counts_in(shift_);
            write(value, scale.raw_at(*counts + step));
            last_move_ = {scale.time_of(*counts), scale.time_of(step)};
        }
    }

    /// A fraction refines the time sent just before it, and moves exactly as far.
    void move_fraction(const Value& value) {
        const Move move = last_move_.value_or(Move{.by = shift_});
        const TimeScale scale(value.field());
        const std::int64_t second = std::llround(1 / value.field().number_of(1));
        const std::int64_t moved = value.count() + scale.counts_in(move.by % whole_second);
        write(value, static_cast<std::uint64_t>(moved % std::max<std::int64_t>(second, 1)));

        const bool time_carries = move.from % whole_second + move.by % whole_second >= whole_second;
        const bool has_indication = previous_ && previous_->field().bits == 2 &&
                                    previous_->field().parent == value.field().parent;
        if (last_move_ && has_indication) {
            correct_full_second_indication(*previous_, int{moved >= second} - int{time_carries});
        }
    }

    /// FSI, as in I021/074: how the fraction's whole second differs from that of the time.
    void correct_full_second_indication(const Value& indication, int change) {
        constexpr std::array<int, 3> difference_by_code{0, 1, -1};
        if (indication.raw() >= difference_by_code.size()) {
            return;
        }
        const auto* found =
            std::ranges::find(difference_by_code, difference_by_code[indication.raw()] + change);
        if (found != difference_by_code.end()) {
            write(indication, static_cast<std::uint64_t>(found - difference_by_code.begin()));
        }
    }

    void write(const Value& where, std::uint64_t raw) {
        // A field whose bits cannot hold the result stays as it is.
        static_cast<void>(overwrite(block_, where, raw));
    }

    CaptureTime captured_;
    Duration shift_;
    std::span<std::byte> block_;
    std::optional<Value> previous_;
    std::optional<Move> last_move_;
};

}  // namespace

std::optional<Duration> recorded_latency(const Record& record, CaptureTime captured) {
    const auto time = record.get(Role::time);
    if (!time) {
        return std::nullopt;
    }
    const TimeScale scale(time->field());
    const auto counts = scale.since_midnight(time->count(), captured);
    if (!counts) {
        return std::nullopt;
    }
    return centred(time_of_day(captured) - scale.time_of(*counts), whole_day);
}

bool shift_times_of_day(const Record& record, CaptureTime captured, Duration shift,
                        std::span<std::byte> block) {
    TimeShifter shifter(captured, shift, block);
    for_each_value(record, [&](const Value& value) { shifter.take(value); });
    return shifter.has_moved();
}

}  // namespace northmark
