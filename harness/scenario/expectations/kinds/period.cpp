#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/latest_by_key.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

class Period final : public Evaluation {
public:
    explicit Period(const ExpectationText& text)
        : every_(positive_time(text.fields().required("every"))),
          tolerance_(time_at(text.fields().required("tolerance"))),
          per_(text.output_fields(text.fields().find("per"))) {}

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        return fault_ && !holds_with(context().facts.harness_delay)
                   ? std::optional(fault_->observed)
                   : std::nullopt;
    }

    Outcome finish() override {
        const std::string expected = fmt::format(
            "an update every {}, within {}", format_duration(every_), format_duration(tolerance_));
        if (gaps_ == 0) {
            return context().nothing_matched(expected + ", over two updates or more");
        }
        const Duration first = first_->time();
        if (const Duration wait = first - window().from.value_or(first);
            wait > every_ + tolerance_) {
            note_fault(wait - every_, "no update before " + format_duration(first), *first_);
        }
        if (const Duration wait = window_end() - last_->time(); wait > every_ + tolerance_) {
            note_fault(wait - every_,
                       fmt::format("no update from {} to {}", format_duration(last_->time()),
                                   format_duration(window_end())),
                       *last_);
        }
        // A track may end at any time, but not most of them after one update.
        std::uint64_t lone = 0;
        std::uint64_t updated = 0;
        for (const auto& [key, track] : tracks_.entries()) {
            updated += track.has_gap ? 1 : 0;
            lone += !track.has_gap && window_end() - track.latest > every_ + tolerance_ ? 1 : 0;
        }
        const std::string lone_words =
            fmt::format("{} of {} values of 'per' came once, and not again", with_commas(lone),
                        with_commas(tracks_.entries().size()));
        if (lone > updated) {
            note_fault(Duration::max(), lone_words, *last_);
        }
        Outcome outcome = fault_.value_or(Outcome{
            .holds = true,
            .observed =
                fmt::format("{} of {} to {}{}", counted(gaps_, "gap"), format_duration(shortest_),
                            format_duration(longest_), lone > 0 ? "; " + lone_words : "")});
        outcome.expected = expected;
        return outcome;
    }

    [[nodiscard]] bool holds_with(Duration slack) const override {
        return fault_ && worst_ <= tolerance_ + slack;
    }

private:
    struct Track {
        Duration latest;
        bool has_gap = false;
    };

    /// Only the first fault is reported.
    void note_fault(Duration deviation, std::string observed, const Kept& at) {
        worst_ = std::max(worst_, deviation);
        if (!fault_) {
            fault_ = {.observed = std::move(observed), .nearest = to_string(at)};
        }
    }

    void take(const Observed& observed) override {
        const auto key = key_of(per_, observed);
        if (!key) {
            return;
        }
        if (!first_) {
            first_.emplace(observed);
        }
        last_.emplace(observed);
        const auto [track, is_first] = tracks_.find_or_add(*key, {observed.time}, context());
        if (is_first) {
            return;
        }
        const Duration gap = observed.time - track.latest;
        track = {observed.time, true};
        ++gaps_;
        shortest_ = std::min(shortest_, gap);
        longest_ = std::max(longest_, gap);
        if (const Duration deviation = std::chrono::abs(gap - every_); deviation > tolerance_) {
            note_fault(deviation, "a gap of " + format_duration(gap) + for_key(*key), *last_);
        }
    }

    Duration every_;
    Duration tolerance_;
    std::vector<FieldName> per_;

    LatestByKey<Track> tracks_;
    std::optional<Kept> first_;
    std::optional<Kept> last_;
    std::uint64_t gaps_ = 0;
    Duration shortest_ = Duration::max();
    Duration longest_{0};
    Duration worst_{0};
    std::optional<Outcome> fault_;
};

}  // namespace

ExpectationKind period_kind() {
    return {"period",
            Subject::records_or_lines,
            true,
            {{"period", {"every", "tolerance", "per"}}},
            read_as<Period>};
}

}  // namespace northmark::scenarios
