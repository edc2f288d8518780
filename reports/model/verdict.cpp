#include "reports/model/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "reports/model/totals.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

void object(Conclusion& conclusion, FailureReason objection) {
    conclusion.verdict = std::max(conclusion.verdict, objection.verdict);
    conclusion.objections.push_back(std::move(objection));
}

void conclude_findings(Conclusion& conclusion, const CheckResult& check) {
    const FindingCounts errors = total_of(check, Severity::error);
    if (fails(check, Severity::error, errors)) {
        object(conclusion, {Verdict::fail, counted(errors.counting, "error"), true});
    }
    const FindingCounts warnings = total_of(check, Severity::warning);
    if (fails(check, Severity::warning, warnings)) {
        object(conclusion,
               {Verdict::fail, counted(warnings.counting, "warning") + " under --strict", true});
    }
}

void conclude_allowances(Conclusion& conclusion, const CheckResult& check) {
    for (const AllowanceUse& allowance : exceeded_allowances(check)) {
        if (fails(check, allowance.severity, {.counting = allowance.findings})) {
            object(conclusion, {Verdict::fail, fmt::format("{} is more than is allowed by {}",
                                                           counted(allowance.findings, "finding"),
                                                           allowance.name)});
        }
    }
}

void conclude_coverage(Conclusion& conclusion, const CheckResult& check) {
    if (!check.min_coverage) {
        return;
    }
    if (check.coverage.empty() && check.records > 0) {
        object(conclusion,
               {Verdict::unable, "--min-coverage is set, but no coverage was measured"});
    }
    for (const EditionCoverage& coverage : check.coverage) {
        const double percent = total_of(coverage).percent();
        if (percent < *check.min_coverage) {
            object(conclusion,
                   {Verdict::fail,
                    fmt::format("coverage of {} {} is {}, under the {}% of --min-coverage",
                                to_string(coverage.category), to_string(coverage.edition),
                                percentage(percent), *check.min_coverage)});
        }
    }
}

/// Blocks that a profile or a baseline accepts as unknown are left out.
void conclude_unknown_blocks(Conclusion& conclusion, const CheckResult& check) {
    std::uint64_t unknown = 0;
    for (const FindingGroup& group : check.groups) {
        unknown += group.rule == "category.unknown" ? group.counts.counting : 0;
    }
    if (unknown * 2 > check.blocks) {
        object(conclusion, {Verdict::unable,
                            "most blocks are of a category without a definition: select the others "
                            "with --cat, or load one with --specs"});
    }
}

void conclude_run(Conclusion& conclusion, const RunResult& run) {
    const std::size_t errors = count_scenarios(run, TestOutcome::error);
    if (errors > 0) {
        object(conclusion,
               {Verdict::unable, counted(errors, "scenario") + " could not be run", true});
    }
    const std::size_t failures = count_scenarios(run, TestOutcome::fail);
    if (failures > 0) {
        object(conclusion, {Verdict::fail, counted(failures, "scenario") + " failed", true});
    }
    if (count_scenarios(run, TestOutcome::skipped) == run.scenarios.size()) {
        object(conclusion, {Verdict::unable, "no scenario was run"});
    }
}

/// `times` says how often each index is present.
void conclude_shard_set(Conclusion& conclusion, std::string_view job, std::uint32_t count,
                        const std::map<std::uint32_t, std::size_t>& times) {
    for (const auto& [index, present] : times) {
        if (present > 1) {
            object(conclusion, {Verdict::unable, fmt::format("shard {}/{} of {} is there {} times",
                                                             index, count, job, present)});
        }
    }
    const std::size_t missing = count - times.size();
    if (missing == 0) {
        return;
    }
    std::uint32_t first = 1;
    while (times.contains(first)) {
        ++first;
    }
    const std::string more = missing > 1 ? fmt::format(", and {} more", missing - 1) : "";
    object(conclusion, {Verdict::unable,
                        fmt::format("shard {}/{} of {} is missing{}", first, count, job, more)});
}

void conclude_shard_jobs(Conclusion& conclusion, const std::vector<ShardJob>& jobs) {
    std::map<std::pair<std::string, std::uint32_t>, const ShardJob*> firsts;
    for (const ShardJob& job : jobs) {
        const ShardJob& first =
            *firsts.try_emplace({job.command, job.shard.count}, &job).first->second;
        if (job.inputs != first.inputs || job.options != first.options) {
            const bool are_files = job.inputs != first.inputs;
            object(conclusion,
                   {Verdict::unable,
                    fmt::format("shards {} and {} of {} were given different {}: '{}' and '{}'",
                                to_string(first.shard), to_string(job.shard), job.command,
                                are_files ? "files" : "options",
                                are_files ? first.inputs : first.options,
                                are_files ? job.inputs : job.options)});
            return;
        }
    }
}

void conclude_shards(Conclusion& conclusion, std::string_view job,
                     const std::vector<Shard>& shards) {
    std::map<std::uint32_t, std::map<std::uint32_t, std::size_t>> sets;
    for (const Shard& shard : shards) {
        ++sets[shard.count][shard.index];
    }
    for (const auto& [count, times] : sets) {
        conclude_shard_set(conclusion, job, count, times);
    }
}

}  // namespace

bool is_exceeded(const AllowanceUse& allowance) {
    if (allowance.max_count && allowance.findings > *allowance.max_count) {
        return true;
    }
    // The slack keeps 29 findings in 100 records within a rate of 0.29.
    constexpr double slack = 1 + 1e-12;
    return allowance.max_rate &&
           static_cast<double>(allowance.findings) >
               *allowance.max_rate * static_cast<double>(allowance.records) * slack;
}

std::vector<AllowanceUse> exceeded_allowances(const CheckResult& check) {
    std::vector<AllowanceUse> allowances = check.allowances;
    std::map<std::string_view, AllowanceUse*> takers;
    for (AllowanceUse& allowance : allowances) {
        if (!allowance.overflows_into) {
            takers.emplace(allowance.name, &allowance);
        }
    }
    for (AllowanceUse& allowance : allowances) {
        const auto taker =
            allowance.overflows_into ? takers.find(*allowance.overflows_into) : takers.end();
        if (taker != takers.end() && allowance.max_count && is_exceeded(allowance)) {
            const std::uint64_t kept = std::min(allowance.findings, *allowance.max_count);
            taker->second->add(std::exchange(allowance.findings, kept) - kept, allowance.severity);
        }
    }
    std::erase_if(allowances, std::not_fn(is_exceeded));
    return allowances;
}

bool fails(const CheckResult& check, Severity severity, const FindingCounts& counts) {
    return counts.counting > 0 && (severity == Severity::error || check.strict);
}

Conclusion conclude(const CheckResult& check) {
    Conclusion conclusion;
    conclude_findings(conclusion, check);
    conclude_allowances(conclusion, check);
    conclude_coverage(conclusion, check);
    // Data so broken that no record can be walked has failed; it was not beyond checking.
    if (conclusion.verdict == Verdict::pass) {
        if (check.records == 0) {
            object(conclusion, {Verdict::unable, "no record was checked"});
        }
        conclude_unknown_blocks(conclusion, check);
    }
    return conclusion;
}

std::string figure_text(double figure, std::string_view unit) {
    if (unit == "%") {
        return fmt::format("{:.5g}%", figure * 100);
    }
    const std::string number = std::abs(figure) >= 1000
                                   ? fmt::format("{:.0f}", figure)
                                   : fmt::format("{:.3g}", std::round(figure * 1000) / 1000 + 0.0);
    return unit.empty() || unit == "°" ? number + std::string(unit)
                                       : fmt::format("{} {}", number, unit);
}

std::string describe(const PerformanceCheck& check) {
    const std::string subject = check.metric + (check.zone == "all" ? "" : " in " + check.zone);
    const std::string limit = figure_text(check.limit, check.unit);
    if (check.is_unproved() || !check.measured) {
        return fmt::format("{} has {}, and needs {} to prove its limit of {}", subject,
                           counted(check.samples, "sample"), with_commas(check.samples_needed),
                           limit);
    }
    const char* const beyond = check.is_minimum ? "under" : "over";
    return fmt::format("{} is {}, {} the limit of {}", subject,
                       figure_text(*check.measured, check.unit),
                       check.is_broken ? beyond : "within", limit);
}

Conclusion conclude(const EvaluationResult& evaluation) {
    Conclusion conclusion;
    // What is broken stays so, whatever else is not proved.
    const bool has_failed =
        std::ranges::any_of(evaluation.requirements, &PerformanceCheck::is_broken);
    for (const PerformanceCheck& check : evaluation.requirements) {
        if (has_failed ? check.is_broken : check.is_unproved()) {
            object(conclusion,
                   {has_failed ? Verdict::fail : Verdict::unable, describe(check), true});
        }
    }
    const auto all = evaluation.zones.find("all");
    if (!has_failed && (evaluation.reports == 0 || all == evaluation.zones.end())) {
        object(conclusion, {Verdict::unable, "the input has no target report with a time"});
    } else if (!has_failed && !evaluation.reference.empty() && all->second.pairs == 0) {
        object(conclusion, {Verdict::unable,
                            "no report could be paired with the reference: look at the origins, "
                            "the times and the gate"});
    }
    return conclusion;
}

Conclusion conclude(const Report& report) {
    Conclusion conclusion = report.check ? conclude(*report.check) : Conclusion{};
    if (report.run) {
        conclude_run(conclusion, *report.run);
    }
    for (const EvaluationResult& evaluation : report.evaluations) {
        for (FailureReason& objection : conclude(evaluation).objections) {
            object(conclusion, std::move(objection));
        }
    }
    if (report.merged && report.check) {
        conclude_shards(conclusion, "check", report.check->shards);
    }
    if (report.merged && report.run) {
        conclude_shards(conclusion, "run", report.run->shards);
    }
    conclude_shard_jobs(conclusion, report.shard_jobs);
    for (const std::string& error : report.errors) {
        object(conclusion, {Verdict::unable, error});
    }
    if (!report.check && !report.run && report.evaluations.empty() && report.errors.empty()) {
        object(conclusion, {Verdict::unable, "nothing was checked or run"});
    }
    return conclusion;
}

TestOutcome outcome_of(const ScenarioResult& scenario) {
    if (!scenario.error.empty()) {
        return TestOutcome::error;
    }
    // Expectations that a crash left unchecked do not make it an error of the run.
    if (!scenario.failure.empty()) {
        return TestOutcome::fail;
    }
    TestOutcome outcome = scenario.skip_reason.empty() ? TestOutcome::pass : TestOutcome::skipped;
    for (const ExpectationResult& expectation : scenario.expectations) {
        if (expectation.outcome > TestOutcome::pass) {
            outcome = std::max(outcome, expectation.outcome);
        }
    }
    return outcome;
}

std::size_t count_scenarios(const RunResult& run, TestOutcome outcome) {
    return static_cast<std::size_t>(std::ranges::count(run.scenarios, outcome, outcome_of));
}

}  // namespace northmark
