#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace northmark {

/// Percentiles are by nearest rank.
struct ErrorSummary {
    double p50 = 0;
    double p95 = 0;
    double p99 = 0;
    double rms = 0;
    double max = 0;

    friend bool operator==(const ErrorSummary&, const ErrorSummary&) = default;
};

struct ErrorOffset {
    double east = 0;
    double north = 0;

    friend bool operator==(const ErrorOffset&, const ErrorOffset&) = default;
};

struct ErrorPart {
    double mean = 0;
    double rms = 0;

    friend bool operator==(const ErrorPart&, const ErrorPart&) = default;
};

/// What was measured in one zone, or of one target. A figure without samples is absent.
struct PerformanceFigures {
    std::uint64_t pairs = 0;  ///< These two count the input's reports with a position.
    std::uint64_t unpaired = 0;
    std::uint64_t false_reports = 0;
    std::uint64_t tracks = 0;
    std::uint64_t false_tracks = 0;
    std::uint64_t short_tracks = 0;
    std::uint64_t track_changes = 0;
    std::uint64_t track_swaps = 0;
    std::uint64_t identity_changes = 0;
    std::uint64_t expected_updates = 0;
    std::uint64_t missed_updates = 0;
    std::uint64_t long_gaps = 0;
    std::optional<double> update_probability;
    std::optional<double> update_rate;  ///< Reports for each expected update.
    std::optional<double> identification;
    std::optional<double> wrong_identification;
    std::optional<double>
        time_error_s;  ///< By how much the time stamps are later than the positions.
    std::optional<double> track_start_s;  ///< The longest.
    std::optional<double> fixed_scatter_m;
    std::optional<ErrorSummary> position_error_m;
    std::optional<ErrorSummary> speed_error_mps;
    std::optional<ErrorSummary> heading_error_deg;
    std::optional<ErrorOffset> bias_m;
    std::optional<ErrorPart> along_m;
    std::optional<ErrorPart> across_m;

    friend bool operator==(const PerformanceFigures&, const PerformanceFigures&) = default;
};

struct TargetFigures {
    std::string name;
    PerformanceFigures figures;

    friend bool operator==(const TargetFigures&, const TargetFigures&) = default;
};

/// One limit of the profile, and how the input stands to it.
struct PerformanceCheck {
    std::string zone;
    std::string metric;      ///< "position_error.p95"
    std::string parameters;  ///< "in 1 s, tolerance 0.2 s"
    std::string unit;        ///< "%" stands for a share from 0 to 1.
    double limit = 0;
    bool is_minimum = false;
    std::optional<double> measured;
    bool is_broken = false;
    std::uint64_t samples = 0;
    std::uint64_t samples_needed = 0;

    [[nodiscard]] bool is_unproved() const { return !is_broken && samples < samples_needed; }
    friend bool operator==(const PerformanceCheck&, const PerformanceCheck&) = default;
};

/// A place on the plan, in metres, with the error there or the length of a gap in seconds.
struct PlanMark {
    double east = 0;
    double north = 0;
    ErrorOffset error;
    std::optional<double> gap_s;

    friend bool operator==(const PlanMark&, const PlanMark&) = default;
};

struct ZoneOutline {
    std::string name;
    std::vector<ErrorOffset> corners;

    friend bool operator==(const ZoneOutline&, const ZoneOutline&) = default;
};

struct EvaluationResult {
    std::string input;
    std::string reference;            ///< Empty without one.
    std::vector<std::string> method;  ///< Sentences, with the parameters.
    std::vector<std::string> notes;
    std::uint64_t reports = 0;
    std::map<std::string, PerformanceFigures> zones;  ///< "all" is always there.
    std::vector<TargetFigures> targets;               ///< The worst first, in bounded number.
    std::vector<PerformanceCheck> requirements;
    std::vector<PlanMark> marks;  ///< An even sample of the errors, and the longest gaps.
    std::vector<ZoneOutline> outlines;

    friend bool operator==(const EvaluationResult&, const EvaluationResult&) = default;
};

}  // namespace northmark
