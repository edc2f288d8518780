#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/evaluate/evaluator.hpp"
#include "harness/evaluate/position_log.hpp"
#include "harness/generate/sensor_errors.hpp"
#include "harness/support/error.hpp"
#include "reports/formats/json.hpp"

namespace northmark::fuzzing {

namespace {

std::unique_ptr<TargetReports> log_of(std::string_view text) {
    return open_position_log(
        [text]() mutable -> std::optional<std::string_view> {
            if (text.empty()) {
                return std::nullopt;
            }
            const std::string_view line = text.substr(0, text.find('\n'));
            text.remove_prefix(std::min(line.size() + 1, text.size()));
            return line;
        },
        "fuzzed.csv");
}

EvaluationResult evaluate_against_itself(std::string_view text) {
    const PerformanceSettings settings;
    const auto reference = log_of(text);
    const auto input = log_of(text);
    PerformanceEvaluator evaluator(settings, reference.get());
    while (const TargetReport* report = input->next()) {
        require(report->point && is_on_earth(*report->point), "a row's position is on Earth");
        evaluator.take(*report);
    }
    return evaluator.finish();
}

}  // namespace

void fuzz_references(Bytes input) {
    const std::string_view text = as_text(input);
    if (const auto result = unless_refused<Error>([&] { return evaluate_against_itself(text); })) {
        const PerformanceFigures& all = result->zones.at("all");
        require(all.pairs + all.unpaired == result->reports, "each report is counted once");
        require(!report_from_json(to_json(Report{.evaluations = {*result}})).evaluations.empty(),
                "the report reads back");
    }
    if (const auto zones =
            unless_refused<Error>([&] { return parse_zones(text, "fuzzed.json"); })) {
        for (const Zone& zone : *zones) {
            require(!zone.polygons.empty() && !zone.contains(91, 0), "a zone is an area on Earth");
        }
    }
    if (const auto errors = unless_refused<Error>([&] { return parse_sensor_errors(text); })) {
        require(errors->missed >= 0 && errors->missed <= 1, "a share is from 0 to 1");
    }
}

}  // namespace northmark::fuzzing
