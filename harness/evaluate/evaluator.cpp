#include "harness/evaluate/evaluator.hpp"

#include <limits>
#include <queue>
#include <utility>

#include <fmt/core.h>

#include "harness/evaluate/detail/pair_counter.hpp"
#include "harness/support/time.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark {

namespace {

using evaluate_detail::InputTrack;
using evaluate_detail::look_ahead;
using evaluate_detail::PendingReport;

constexpr double surface_gate = 50;
constexpr double sky_gate = 1000;
/// A track that is silent for longer has ended. Without a reference, so has a period.
constexpr double track_timeout = 30;
constexpr double longest_own_gap = 10;
/// By how much the reference may be out of order.
constexpr double reference_disorder = 10;
/// A report that is further ahead moves the clock only when some more agree with it.
constexpr double longest_step = 15;
constexpr std::size_t agreeing_reports = 20;
constexpr std::size_t most_pending = 1'000'000;

std::string clock_of(double time) {
    const auto seconds =
        static_cast<std::int64_t>(time - std::floor(time / seconds_per_day) * seconds_per_day);
    return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace

class PerformanceEvaluator::State {
public:
    State(const PerformanceSettings& settings, TargetReports* reference)
        : settings_(settings),
          reference_(reference),
          zones_(settings),
          window_(reference != nullptr
                      ? settings.reference_gap
                      : std::max(longest_own_gap, 4 * zones_.meters().front().rule.interval),
                  zones_),
          counter_(zones_, window_) {
        for (const PerformanceLimit& limit : settings.limits) {
            if (reference == nullptr && needs_reference(limit.metric)) {
                limit.place.fail("this requirement needs a reference");
            }
        }
        counter_.is_reference_complete =
            reference != nullptr &&
            settings.is_reference_complete.value_or(reference->seems_complete());
        next_point_ = reference != nullptr ? reference->next() : nullptr;
    }

    void take(const TargetReport& report) {
        ++reports_;
        if (clock_ && report.time <= *clock_ + longest_step) {
            // They were wild times, and this one is back on the clock.
            for (const TargetReport& wild : std::exchange(ahead_, {})) {
                queue(wild);
            }
            advance_to(report.time);
            queue(report);
            return;
        }
        ahead_.push_back(report);
        if (ahead_.size() == agreeing_reports) {
            follow_reports_ahead();
        }
    }

    EvaluationResult finish() {
        follow_reports_ahead();
        settle_before(std::numeric_limits<double>::max());
        const double end = clock_.value_or(0);
        for (const auto& [key, track] : tracks_) {
            close(*track);
        }
        while (!settings_.takes_common_span && next_point_ != nullptr) {
            const double time = next_point_->time + reference_shift_;
            read_reference_to(time + longest_step);
            window_.pass_to(time - reference_disorder);
        }
        EvaluationResult result{.method = method(), .reports = reports_};
        result.targets =
            window_.finish(settings_.takes_common_span ? end : std::numeric_limits<double>::max());
        zones_.fill(result, frame_ ? &*frame_ : nullptr, counter_.false_beyond());
        if (reference_ == nullptr) {
            for (auto& [name, figures] : result.zones) {
                figures.track_start_s.reset();
            }
        } else if (clock_) {
            compare_spans(result);
        }
        return result;
    }

private:
    struct Turn {
        double time = 0;
        std::uint64_t order = 0;
        InputTrack* track = nullptr;

        friend auto operator<=>(const Turn&, const Turn&) = default;
    };

    EastNorth local_of(const std::optional<GeoPoint>& point) {
        if (point && !frame_) {
            frame_.emplace(GeoPoint{point->latitude, point->longitude});
        }
        return point ? frame_->local_of(*point) : EastNorth{};
    }

    void begin(const TargetReport& first) {
        constexpr double longest_lead = 18 * 3600;
        start_ = first.time;
        clock_ = first.time;
        passed_ = first.time;
        counter_.gate = settings_.gate.value_or(first.is_on_surface ? surface_gate : sky_gate);
        if (next_point_ != nullptr && std::abs(first.time - next_point_->time) > longest_lead) {
            reference_shift_ =
                std::round((first.time - next_point_->time) / seconds_per_day) * seconds_per_day;
        }
    }

    void follow_reports_ahead() {
        std::vector<TargetReport> reports = std::exchange(ahead_, {});
        if (reports.empty()) {
            return;
        }
        std::ranges::stable_sort(reports, {}, &TargetReport::time);
        // A few at either end may be wild. Sparse traffic is far apart throughout.
        constexpr double wild_step = 600;
        const double middle = reports[reports.size() / 2].time;
        for (const TargetReport& report : reports) {
            if (std::abs(report.time - middle) < wild_step && !clock_) {
                begin(report);
            }
        }
        for (const TargetReport& report : reports) {
            if (report.time < middle + wild_step) {
                advance_to(report.time);
            }
            queue(report);
        }
    }

    void read_reference_to(double time) {
        for (; next_point_ != nullptr; next_point_ = reference_->next()) {
            TargetReport point = *next_point_;
            point.time += reference_shift_;
            if (point.time > time) {
                // One wild time must not hold back the points after it.
                constexpr double wild_lead = 600;
                const bool is_wild = reference_span_ &&
                                     point.time > reference_span_->second + wild_lead &&
                                     wild_points_ < 3;
                if (!is_wild) {
                    return;
                }
                ++wild_points_;
                continue;
            }
            wild_points_ = 0;
            if (!point.point) {
                continue;
            }
            reference_span_ = {reference_span_ ? reference_span_->first : point.time, point.time};
            if (!settings_.takes_common_span || point.time >= start_ - 1) {
                window_.add(point, local_of(point.point), reference_);
            }
            // A reference that begins long before the input must not pile up.
            if (clock_ && point.time < *clock_ - 3 * look_ahead &&
                point.time > reference_passed_ + longest_step && turns_.empty()) {
                reference_passed_ = point.time;
                window_.pass_to(point.time - reference_disorder);
            }
        }
    }

    void advance_to(double time) {
        constexpr double sweep_seconds = 5;
        if (time <= *clock_ && reference_span_) {
            return;
        }
        clock_ = std::max(*clock_, time);
        settle_before(*clock_ - look_ahead);
        read_reference_to(*clock_ + settings_.reference_gap + reference_disorder + sweep_seconds);
        if (*clock_ < passed_ + sweep_seconds) {
            return;
        }
        passed_ = *clock_;
        window_.pass_to(*clock_ - 2 * look_ahead);
        counter_.forget_before(*clock_ - track_timeout);
        std::erase_if(tracks_, [this](const auto& entry) {
            const InputTrack& track = *entry.second;
            const bool is_over = track.pending.empty() &&
                                 (track.has_ended || track.last_time < *clock_ - track_timeout);
            if (is_over) {
                close(track);
            }
            return is_over;
        });
    }

    void close(const InputTrack& track) {
        counter_.close(track, track.first_time > start_ + look_ahead &&
                                  track.last_time < clock_.value_or(0) - look_ahead);
    }

    InputTrack& track_of(const TargetReport& report) {
        constexpr std::uint64_t by_address = std::uint64_t{1} << 63U;
        constexpr std::uint64_t of_its_own = std::uint64_t{1} << 62U;
        std::uint64_t key = of_its_own | ++order_;
        if (report.track || report.identity.address != 0) {
            key = (report.track ? (*report.track & UINT32_MAX) << 28U
                                : by_address | std::uint64_t{report.identity.address} << 28U) ^
                  report.sender;
        }
        std::shared_ptr<InputTrack>& track = tracks_[key];
        if (track && (track->has_ended || report.time > track->last_time + track_timeout)) {
            tracks_[of_its_own | ++order_] = std::exchange(track, nullptr);
        }
        if (!track) {
            track = std::make_shared<InputTrack>();
            track->number = report.track.value_or(0);
            track->is_numbered = report.track.has_value();
            track->first_time = report.time;
        }
        track->last_time = std::min(report.time, *clock_);
        track->has_ended = report.ends_track || (key & of_its_own) != 0;
        return *track;
    }

    void find_targets(PendingReport& pending) {
        const TargetReport& report = pending.report;
        const auto same =
            report.identity.address != 0
                ? window_.find_by_address(report.identity.address, report.time, pending.local)
                : std::nullopt;
        near_.clear();
        if (same && same->distance <= counter_.gate) {
            near_.push_back(*same);
        } else {
            window_.find_near(report.time, pending.local, counter_.gate, near_);
        }
        if (same) {
            pending.by_address = same->serial;
            pending.address_distance = same->distance;
            if (same->distance <= 4 * counter_.gate) {
                counter_.note_address(same->serial, report);
            }
        }
        std::ranges::partial_sort_copy(near_, pending.near, [](const auto& a, const auto& b) {
            return std::pair(a.distance, a.serial) < std::pair(b.distance, b.serial);
        });
    }

    void queue(const TargetReport& report) {
        InputTrack& track = track_of(report);
        PendingReport& pending =
            track.pending.emplace_back(PendingReport{report, local_of(report.point)});
        if (reference_ != nullptr && report.point &&
            std::abs(report.time - *clock_) < track_timeout) {
            find_targets(pending);
        }
        turns_.push({std::min(report.time, *clock_), ++order_, &track});
        // A clock that stands still must not fill the memory.
        if (turns_.size() > most_pending) {
            settle_one();
        }
    }

    void settle_one() {
        InputTrack& track = *turns_.top().track;
        turns_.pop();
        counter_.count_in_track(track);
        if (reference_ != nullptr) {
            counter_.count_against_reference(track);
        } else if (track.pending.front().report.time <= *clock_) {
            counter_.count_alone(track);
        }
        track.pending.pop_front();
    }

    void settle_before(double time) {
        while (!turns_.empty() && turns_.top().time < time) {
            settle_one();
        }
    }

    void compare_spans(EvaluationResult& result) const {
        if (!reference_span_) {
            throw Error("the reference has no position within the time of the input");
        }
        const auto [first, last] = *reference_span_;
        const std::string spans =
            fmt::format("the input lasts from {} to {}, and the reference from {} to {}",
                        clock_of(start_), clock_of(*clock_), clock_of(first), clock_of(last));
        if (first > *clock_ + look_ahead || last < start_ - look_ahead) {
            throw Error("there is no time in common: " + spans);
        }
        if (!settings_.takes_common_span &&
            (first < start_ - look_ahead || last > *clock_ + look_ahead)) {
            result.notes.push_back(
                fmt::format("Updates count as missed wherever the reference has a target: {}. "
                            "'span: common' leaves the rest out",
                            spans));
        }
    }

    [[nodiscard]] std::vector<std::string> method() {
        const evaluate_detail::GapRule& rule = zones_.meters().front().rule;
        std::vector<std::string> sentences{
            fmt::format("Updates by the gap method, at an interval of {} with a tolerance of {}. A "
                        "gap is long from {}.",
                        figure_text(rule.interval, "s"), figure_text(rule.tolerance, "s"),
                        figure_text(rule.long_gap, "s"))};
        if (reference_ == nullptr) {
            sentences.emplace_back(
                "Each target is held against its own reports, and a silence of over 10 s or four "
                "intervals is not counted.");
            return sentences;
        }
        sentences.push_back(fmt::format(
            "Paired by address, else by track within {}. The reference is interpolated linearly "
            "over {} at most.",
            figure_text(counter_.gate, "m"), figure_text(settings_.reference_gap, "s")));
        sentences.push_back(fmt::format(
            "A report is false from {} off{}.", figure_text(counter_.false_beyond(), "m"),
            counter_.is_reference_complete
                ? ", or without a target: the reference is taken as complete"
                : ". One without a target is not: the reference is taken as partial"));
        return sentences;
    }

    const PerformanceSettings& settings_;
    TargetReports* reference_;
    evaluate_detail::ZoneFigures zones_;
    evaluate_detail::ReferenceWindow window_;
    evaluate_detail::PairCounter counter_;
    std::optional<LocalFrame> frame_;  ///< At the first position.

    const TargetReport* next_point_ = nullptr;
    double reference_shift_ = 0;  ///< Whole days.
    std::optional<std::pair<double, double>> reference_span_;
    double reference_passed_ = std::numeric_limits<double>::lowest();
    unsigned wild_points_ = 0;

    std::uint64_t reports_ = 0;
    std::optional<double> clock_;  ///< The newest time of the input that is believed.
    double start_ = 0;
    double passed_ = 0;  ///< When targets and tracks were last swept.
    std::vector<TargetReport> ahead_;
    std::unordered_map<std::uint64_t, std::shared_ptr<InputTrack>> tracks_;
    /// For each pending report, when its track is to settle one.
    std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns_;
    std::uint64_t order_ = 0;
    std::vector<evaluate_detail::ReferenceWindow::Neighbour> near_;
};

PerformanceEvaluator::PerformanceEvaluator(const PerformanceSettings& settings,
                                           TargetReports* reference)
    : state_(std::make_unique<State>(settings, reference)) {}

PerformanceEvaluator::~PerformanceEvaluator() = default;

void PerformanceEvaluator::take(const TargetReport& report) {
    state_->take(report);
}

EvaluationResult PerformanceEvaluator::finish() {
    return state_->finish();
}

}  // namespace northmark
