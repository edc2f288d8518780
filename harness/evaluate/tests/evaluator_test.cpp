#include "harness/evaluate/evaluator.hpp"

#include <functional>

#include <gmock/gmock.h>

#include "harness/check/profile/profile.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/catalog.hpp"
#include "reports/formats/json.hpp"
#include "reports/model/verdict.hpp"

namespace northmark {

namespace {

/// Two targets that drive east at 10 m/s, 300 m apart, with a report each second.
class TwoTargets final : public TargetReports {
public:
    static constexpr int seconds = 400;

    static TargetReport report_at(double time, EastNorth local, std::uint64_t track) {
        static const LocalFrame frame({55, 3});
        return {.time = time,
                .point = frame.point_at(local),
                .velocity = EastNorth{10, 0},
                .identity = {.mode_3a = static_cast<std::uint16_t>(track)},
                .track = track,
                .is_on_surface = true};
    }

    static EastNorth place_of(int second, std::uint64_t track) {
        return {10.0 * second, 300.0 * static_cast<double>(track)};
    }

    const TargetReport* next() override {
        const int second = given_ / 2;
        const std::uint64_t track = 1 + given_++ % 2;
        last_ = report_at(second, place_of(second, track), track);
        return second <= seconds ? &last_ : nullptr;
    }

    [[nodiscard]] bool seems_complete() const override { return true; }

private:
    int given_ = 0;
    TargetReport last_;
};

using Reports = std::vector<TargetReport>;
/// May change, drop or add to the one right report that it is given.
using Tampering = std::function<void(int second, std::uint64_t track, Reports& reports)>;

EvaluationResult evaluate_two(const std::string& profile, const Tampering& tamper,
                              bool has_reference = true) {
    static const Catalog catalog;
    const PerformanceSettings settings = parse_profile(profile, "p.yaml", catalog).performance;
    TwoTargets reference;
    PerformanceEvaluator evaluator(settings, has_reference ? &reference : nullptr);
    for (int second = 0; second <= TwoTargets::seconds; ++second) {
        for (const std::uint64_t track : {1U, 2U}) {
            Reports reports{
                TwoTargets::report_at(second, TwoTargets::place_of(second, track), track)};
            tamper(second, track, reports);
            for (const TargetReport& report : reports) {
                evaluator.take(report);
            }
        }
    }
    return evaluator.finish();
}

void untouched(int /*second*/, std::uint64_t /*track*/, Reports& /*reports*/) {}

Tampering moved_by(EastNorth offset, int every = 1) {
    return [=](int second, std::uint64_t track, Reports& reports) {
        if (second % every == every / 2) {
            reports[0] =
                TwoTargets::report_at(second, TwoTargets::place_of(second, track) + offset, track);
        }
    };
}

Tampering silent(int from, int until) {
    return [=](int second, std::uint64_t track, Reports& reports) {
        reports.resize(track == 1 && second >= from && second < until ? 0 : 1);
    };
}

Tampering changed(const std::function<void(TargetReport&)>& change, int from = 0) {
    return [=](int second, std::uint64_t /*track*/, Reports& reports) {
        if (second >= from) {
            change(reports[0]);
        }
    };
}

Tampering ghost(int seconds) {
    return [=](int second, std::uint64_t track, Reports& reports) {
        if (track == 1 && second >= 100 && second < 100 + seconds) {
            reports.push_back(TwoTargets::report_at(second, {0, -2000}, 9));
        }
    };
}

TEST(PerformanceEvaluator, EachRequirementHoldsOnTheTruthAndFailsOnItsFault) {
    const auto other_code = changed([](TargetReport& one) { one.identity.mode_3a = 077; }, 200);
    const std::vector<std::pair<std::string, Tampering>> faults{
        {"update_probability: {min: 99%}", silent(100, 120)},
        {"long_gaps: {max: 0.5%}", silent(100, 106)},
        {"position_error: {p95: 5m}", moved_by({0, 6})},
        {"position_error: {rms: 5m}", moved_by({0, 40}, 50)},
        {"position_error: {max: 5m}", moved_by({0, 6}, 400)},
        {"speed_error: {p90: 1kt}", changed([](TargetReport& one) { one.velocity = {11, 0}; })},
        {"heading_error: {p90: 5deg}", changed([](TargetReport& one) { one.velocity = {10, 1}; })},
        {"bias: {max: 1m}", moved_by({0, -2})},
        {"time_error: {max: 100ms}", changed([](TargetReport& one) { one.time += 0.2; })},
        {"false_reports: {max: 0.5%, beyond: 60m}", moved_by({0, 100}, 50)},
        {"false_reports: {max: 0.5%}", ghost(20)},
        {"false_tracks: {max: 0}", ghost(20)},
        {"identification: {min: 99%}", changed([](TargetReport& one) { one.identity = {}; }, 380)},
        {"wrong_identification: {max: 1%}", other_code},
        {"identity_changes: {max: 0}", other_code},
        {"track_changes: {max: 0}", changed([](TargetReport& one) { *one.track += 10; }, 200)},
        {"track_swaps: {max: 0}", changed([](TargetReport& one) { *one.track ^= 3U; }, 200)},
        {"track_start: {max: 5s}", silent(0, 6)},
        {"short_tracks: {max: 0}", ghost(5)}};
    for (const auto& [requirement, fault] : faults) {
        const std::string profile = "performance: {" + requirement + "}";
        EXPECT_EQ(conclude(evaluate_two(profile, untouched)).verdict, Verdict::pass) << requirement;
        EXPECT_EQ(conclude(evaluate_two(profile, fault)).verdict, Verdict::fail) << requirement;
    }
}

TEST(PerformanceEvaluator, MeasuresGapsAndTheErrorAlongTheTrack) {
    const PerformanceFigures gaps = evaluate_two("{}", silent(100, 104)).zones.at("all");
    EXPECT_EQ(gaps.expected_updates, 800U);
    EXPECT_EQ(gaps.missed_updates, 4U);
    EXPECT_EQ(gaps.long_gaps, 1U);

    const PerformanceFigures late = evaluate_two("{}", moved_by({-3, 4})).zones.at("all");
    EXPECT_NEAR(late.position_error_m->p95, 5, 0.01);
    EXPECT_NEAR(late.along_m->mean, -3, 0.01);
    EXPECT_NEAR(late.across_m->rms, 4, 0.01);
    EXPECT_NEAR(*late.time_error_s, 0.3, 0.001);
}

TEST(PerformanceEvaluator, MeasuresTheScatterOfFixedTranspondersWithoutAReference) {
    const auto verdict_at = [](double metres) {
        const Tampering fixed = [=](int second, std::uint64_t track, Reports& reports) {
            reports[0] =
                TwoTargets::report_at(second, {second % 2 == 0 ? metres : -metres, 0}, track);
            reports[0].is_fixed = true;
        };
        return conclude(evaluate_two("performance: {fixed_scatter: {max: 3m}}", fixed, false))
            .verdict;
    };
    EXPECT_EQ(verdict_at(2.9), Verdict::pass);
    EXPECT_EQ(verdict_at(3.1), Verdict::fail);
    EXPECT_THAT([] { evaluate_two("performance: {bias: {max: 3m}}", untouched, false); },
                ::testing::ThrowsMessage<Error>(::testing::HasSubstr("needs a reference")));
}

TEST(PerformanceEvaluator, DoesNotPassALimitOnTooFewSamples) {
    const auto result = evaluate_two("performance: {false_reports: {max: 0.01%}}", untouched);
    EXPECT_EQ(result.requirements.at(0).samples_needed, 30'000U);
    EXPECT_EQ(conclude(result).verdict, Verdict::unable);
    EXPECT_THAT(conclude(result).objections.at(0).reason, ::testing::HasSubstr("30,000"));
}

TEST(PerformanceEvaluator, DoesNotPassTracksThatPairWithNothingOrEndEarly) {
    EXPECT_NE(
        conclude(evaluate_two("performance: {position_error: {p95: 5m}}", moved_by({0, 5000})))
            .verdict,
        Verdict::pass);
    const Tampering stops = [](int second, std::uint64_t /*track*/, Reports& reports) {
        reports.resize(second < 200 ? 1 : 0);
    };
    const std::string profile = "performance: {update_probability: {min: 95%}}\n";
    EXPECT_EQ(conclude(evaluate_two(profile, stops)).verdict, Verdict::fail);
    EXPECT_EQ(conclude(evaluate_two(profile + "evaluation: {span: common}", stops)).verdict,
              Verdict::pass);
}

TEST(PerformanceEvaluator, IsNotLedAwayByOneWildTime) {
    const Tampering wild = [](int second, std::uint64_t track, Reports& reports) {
        reports[0].time += second == 100 && track == 1 ? 20'000 : 0;
    };
    const PerformanceFigures figures = evaluate_two("{}", wild).zones.at("all");
    EXPECT_EQ(figures.unpaired, 1U);
    EXPECT_EQ(figures.missed_updates, 1U);
}

TEST(PerformanceEvaluator, WritesAReportThatReadsBack) {
    const Report report{
        .evaluations = {evaluate_two("performance: {bias: {max: 1m}}", moved_by({1, 2}))}};
    EXPECT_EQ(report_from_json(to_json(report)).evaluations, report.evaluations);
}

}  // namespace

}  // namespace northmark
