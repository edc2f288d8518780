#include <fmt/format.h>

#include "harness/evaluate/evaluator.hpp"
#include "harness/evaluate/reference_file.hpp"
#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/profile_entry.hpp"
#include "harness/scenario/expectations/stream_truth.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {

namespace {

class Performance final : public Evaluation {
public:
    explicit Performance(const ExpectationText& text) {
        const YamlFields fields = text.fields();
        const YamlNode& profile = fields.required("profile");
        settings_ = read_profile_at(profile, text.reader).performance;
        if (settings_.limits.empty() && (text.reader.settings.opens_files || profile.is_map())) {
            profile.fail("the profile has no requirement under 'performance'");
        }
        Scenario& scenario = text.reader.scenario;
        require_one_stream_time(scenario);
        text.expectation.claims_all = true;
        if (const YamlNode* reference = fields.find("reference")) {
            reference_path_ = scenario.other_files.emplace_back(text.reader.path(*reference));
            if (text.reader.settings.opens_files) {
                reference->parsed([&](const std::string& /*written*/) {
                    const ReferenceFile trial(reference_path_, text.reader.catalog(),
                                              scenario.editions, settings_.origins, {});
                });
            }
            return;
        }
        bool has_truth = false;
        for (Stream& stream : scenario.streams) {
            if (auto* traffic = std::get_if<TrafficOptions>(&stream.source);
                traffic != nullptr && traffic->kind == TrafficKind::moving) {
                traffic->origin = traffic->origin.value_or(TrafficOptions::default_origin);
                has_truth = true;
            }
        }
        if (!has_truth) {
            text.node.fail("this needs a stream of generated moving traffic, or a 'reference'");
        }
    }

    Outcome finish() override {
        Running& run = running();
        EvaluationResult result = run.evaluator.finish();
        result.input = context().channel().name;
        result.reference = run.file ? reference_path_ : "the generated truth";
        for (const auto& notes : {run.reader.notes("output"),
                                  run.file ? run.file->notes() : std::vector<std::string>()}) {
            result.notes.insert(result.notes.end(), notes.begin(), notes.end());
        }
        const std::string expected = counted(result.requirements.size(), "requirement") + " met";
        if (result.reports == 0) {
            return context().nothing_matched(expected);
        }
        const Conclusion conclusion = conclude(result);
        Outcome outcome{.holds = conclusion.verdict == Verdict::pass,
                        .expected = expected,
                        .is_unproved = conclusion.verdict == Verdict::unable};
        for (const FailureReason& objection : conclusion.objections) {
            outcome.observed += (outcome.observed.empty() ? "" : "\n") + objection.reason;
        }
        if (outcome.holds) {
            outcome.observed = counted(result.reports, "report") + " evaluated";
        }
        outcome.evaluation = std::move(result);
        return outcome;
    }

private:
    struct Running {
        Running(const ExpectationContext& context, const PerformanceSettings& settings,
                const std::string& path)
            : time(stream_time_of(context.scenario, context.facts.start)),
              reader(settings.origins, true),
              file(path.empty() ? nullptr
                                : std::make_unique<ReferenceFile>(path, *context.scenario.catalog,
                                                                  context.scenario.editions,
                                                                  settings.origins, Selection{})),
              truth(file ? nullptr
                         : open_stream_truth(context.scenario, context.facts.start, time,
                                             context.expectation.window)),
              evaluator(settings, file ? &file->reports() : truth.get()) {}

        StreamTime time;
        ReportReader reader;
        std::unique_ptr<ReferenceFile> file;
        std::unique_ptr<TargetReports> truth;
        PerformanceEvaluator evaluator;
        std::vector<TargetReport> reports;
        std::optional<double> day;  ///< What puts the reader's first day beside the run's.
    };

    /// Made late, since it needs the time at which the run starts.
    Running& running() {
        if (!running_) {
            running_ = std::make_shared<Running>(context(), settings_, reference_path_);
        }
        return *running_;
    }

    void take(const Observed& observed) override {
        Running& run = running();
        const bool is_restamped = run.time.run_start != run.time.source_start;
        run.reports.clear();
        // Without restamping, the time of arrival says nothing of the stream's clock.
        const CaptureTime near = is_restamped ? context().facts.start + observed.time
                                              : CaptureTime{std::chrono::round<Duration>(Seconds(
                                                    last_time_.value_or(run.time.source_start)))};
        run.reader.read(*observed.record, near, run.reports);
        for (TargetReport& report : run.reports) {
            run.day = run.day.value_or(
                std::round((run.time.run_start - report.time) / seconds_per_day) * seconds_per_day);
            last_time_ = report.time + *run.day;
            report.time = run.time.of_source(*last_time_);
            run.evaluator.take(report);
        }
    }

    PerformanceSettings settings_;
    std::string reference_path_;
    std::shared_ptr<Running> running_;
    std::optional<double> last_time_;
};

}  // namespace

ExpectationKind performance_kind() {
    return {"performance",
            Subject::records,
            false,
            {{"performance", {"profile", "reference"}}},
            read_as<Performance>};
}

}  // namespace northmark::scenarios
