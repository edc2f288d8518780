#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

class Rate final : public Evaluation {
public:
    explicit Rate(const ExpectationText& text)
        : bounds_(bounds_of_amount(text.node, text.fields())) {
        if (const YamlNode* each = text.fields().find("each")) {
            each_ = time_at(*each);
            if (each_ < std::chrono::milliseconds{1}) {
                each->fail_expecting("1ms or more");
            }
        }
        text.expectation.needs_output = !bounds_.ask_for_absence();
        text.expectation.claims_all = bounds_.max.has_value();
    }

    std::optional<std::string> certain_failure(Duration now) override {
        close_intervals(std::min(now - allowed_delay(), window_end()));
        return fault_ && !holds_with(context().facts.harness_delay)
                   ? std::optional(words_for(*fault_))
                   : std::nullopt;
    }

    Outcome finish() override {
        const Duration length = window_end() - begin();
        if (length <= Duration{0} || each_ > length) {
            throw Error("the window is too short for a rate: give 'until', or longer streams");
        }
        const std::string expected =
            fmt::format("{} {}s a second{}", to_string(bounds_), context().noun(),
                        each_ ? " in each " + format_duration(*each_) : "");
        if (total_ == 0 && !bounds_.ask_for_absence()) {
            return context().nothing_matched(expected);
        }
        close_intervals(window_end());
        const Interval all{begin(), length, total_};
        if (!each_ && !bounds_.contain(all.rate())) {
            fault_ = all;
        }
        return {.holds = !fault_,
                .expected = expected,
                .observed = words_for(fault_.value_or(all)),
                .nearest = last_ ? to_string(*last_) : ""};
    }

    /// A delay can move what belongs to that much time over an interval's edge.
    [[nodiscard]] bool holds_with(Duration slack) const override {
        if (!fault_ || fault_->records == 0 || (!each_ && window().is_open())) {
            return false;
        }
        const double share = Seconds(slack) / fault_->length;
        return fault_->rate() * (1 + share) >= bounds_.min.value_or(0) &&
               fault_->rate() * (1 - share) <= bounds_.max.value_or(HUGE_VAL);
    }

private:
    struct Interval {
        Duration from;
        Duration length;
        std::uint64_t records = 0;

        [[nodiscard]] double rate() const {
            return static_cast<double>(records) / Seconds(length).count();
        }
    };

    [[nodiscard]] Duration begin() const { return window().from.value_or(Duration{0}); }

    [[nodiscard]] std::string words_for(const Interval& interval) const {
        return fmt::format("{:.1f} {}s a second from {} to {}", interval.rate(), context().noun(),
                           format_duration(interval.from),
                           format_duration(interval.from + interval.length));
    }

    void take(const Observed& observed) override {
        const bool is_past_end =
            observed.time >= window_end() && context().facts.is_input_end_known;
        if (observed.time < begin() || is_past_end) {
            return;
        }
        close_intervals(observed.time);
        ++total_;
        ++in_interval_;
        if (!fault_) {
            last_.emplace(observed);
        }
    }

    void close_intervals(Duration up_to) {
        while (each_ && !fault_ && begin() + (closed_ + 1) * *each_ <= up_to) {
            const Interval interval{begin() + closed_++ * *each_, *each_,
                                    std::exchange(in_interval_, 0)};
            if (!bounds_.contain(interval.rate())) {
                fault_ = interval;
            }
        }
    }

    Bounds bounds_;
    std::optional<Duration> each_;  ///< In each interval of this length, and not only on average.

    std::uint64_t total_ = 0;
    std::uint64_t in_interval_ = 0;
    std::int64_t closed_ = 0;
    std::optional<Interval> fault_;
    std::optional<Kept> last_;
};

}  // namespace

ExpectationKind rate_kind() {
    return {
        "rate", Subject::records_or_lines, true, {{"rate", {"min", "max", "each"}}}, read_as<Rate>};
}

}  // namespace northmark::scenarios
