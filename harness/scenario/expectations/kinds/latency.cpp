#include <fmt/core.h>

#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/latency_tally.hpp"
#include "harness/scenario/expectations/paired_evaluation.hpp"
#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// Its verdict comes from counting the records within the limit, so it is exact at any number.
struct PercentileLimit {
    std::string_view key;
    std::uint64_t percent;
    Duration LatencySummary::* figure;
    Duration limit{0};
    std::uint64_t within = 0;

    [[nodiscard]] bool holds_for(std::uint64_t records) const {
        return within >= (records * percent + 99) / 100;
    }
};

class Latency final : public PairedEvaluation {
public:
    explicit Latency(const ExpectationText& text) {
        read_origin(text.fields(), text);
        for (PercentileLimit percentile : {PercentileLimit{"p50", 50, &LatencySummary::p50},
                                           {"p90", 90, &LatencySummary::p90},
                                           {"p99", 99, &LatencySummary::p99},
                                           {"max", 100, &LatencySummary::max}}) {
            if (const auto limit = optional_time(text.fields(), percentile.key)) {
                percentile.limit = *limit;
                limits_.push_back(percentile);
                text.expectation.after_input = std::max(text.expectation.after_input, *limit);
            }
        }
        if (limits_.empty()) {
            text.node.fail("this needs a limit: p50, p90, p99 or max");
        }
    }

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        const Duration slack = is_stamped() ? Duration{0} : allowed_delay();
        if (limits_.back().percent == 100 && longest_ > limits_.back().limit + slack &&
            !has_given_up()) {
            return fmt::format("{} late, {}", format_duration(longest_), to_string(*slowest_));
        }
        return std::nullopt;
    }

    [[nodiscard]] bool holds_with(Duration slack) const override {
        return !is_stamped() && excess_ && *excess_ <= slack;
    }

private:
    /// On a socket the kernel stamps the arrival, however late the harness reads it.
    [[nodiscard]] bool is_stamped() const { return context().channel().medium == Medium::network; }

    void take_transit(const Transit& transit) override {
        if (transit.is_surplus) {
            ++surplus_;
            doubtful_surplus_ += transit.is_doubtful ? 1 : 0;
        } else if (transit.output == nullptr) {
            ++lost_;
        } else if (transit.input != nullptr) {
            const Duration latency =
                std::max(transit.output->time() - transit.input->time(), Duration{0});
            tally_.add({transit.input->time(), latency});
            doubtful_ += transit.is_doubtful ? 1 : 0;
            for (PercentileLimit& percentile : limits_) {
                percentile.within += latency <= percentile.limit ? 1 : 0;
            }
            if (!slowest_ || latency > longest_) {
                longest_ = latency;
                slowest_ = *transit.output;
            }
        }
    }

    Outcome conclude() override {
        LatencySummary summary = tally_.summary();
        Outcome outcome{.holds = true, .symptom = "slow"};
        for (const PercentileLimit& percentile : limits_) {
            const bool holds = percentile.holds_for(summary.count);
            Duration& measured = summary.*percentile.figure;
            measured = holds ? std::min(measured, percentile.limit) : measured;
            const char* comma = outcome.expected.empty() ? "" : ", ";
            outcome.expected += fmt::format("{}{} at most {}", comma, percentile.key,
                                            format_duration(percentile.limit));
            outcome.observed +=
                fmt::format("{}{} {}", comma, percentile.key, format_duration(measured));
            // The plot shows the first limit that is broken, or else the last.
            summary.limit = outcome.holds ? percentile.limit : summary.limit;
            outcome.holds = outcome.holds && holds;
            excess_ =
                holds ? excess_ : std::max(excess_, std::optional(measured - percentile.limit));
        }
        if (summary.count == 0) {
            return nothing_paired(outcome.expected, lost_);
        }
        if (outcome.holds && doubtful_surplus_ > 0) {
            throw Error(
                "there are more outputs than inputs for keys that repeat, so the latency is not "
                "known: add a time of day to 'key'");
        }
        outcome.observed += " over " + counted(summary.count, "record");
        for (const auto& [count, words] :
             {std::pair{lost_, "did not come out"},
              {surplus_, "further outputs with the same keys are left out"},
              {doubtful_,
               "may have been slower, as their keys repeat: add a time of day to 'key'"}}) {
            outcome.observed += count > 0 ? fmt::format("; {} {}", with_commas(count), words) : "";
        }
        outcome.nearest = to_string(*slowest_);
        outcome.latency = std::move(summary);
        return outcome;
    }

    std::vector<PercentileLimit> limits_;

    LatencyTally tally_;
    std::uint64_t lost_ = 0;
    std::uint64_t doubtful_ = 0;
    std::uint64_t surplus_ = 0;
    std::uint64_t doubtful_surplus_ = 0;
    Duration longest_{0};
    std::optional<Kept> slowest_;
    std::optional<Duration> excess_;  ///< The most by which a limit is missed.
};

}  // namespace

ExpectationKind latency_kind() {
    return {"latency",
            Subject::records_or_lines,
            true,
            {{"latency",
              {"from", "key", "cat", "source", "where", "matches", "p50", "p90", "p99", "max"}}},
            read_as<Latency>};
}

}  // namespace northmark::scenarios
