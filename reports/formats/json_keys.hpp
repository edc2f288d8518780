#pragma once

#include <concepts>
#include <type_traits>

#include "reports/model/report.hpp"

// The keys of the JSON report, stated once for the writer and the reader. Each function calls
// `key(name, member)` for the members of one struct. An empty optional has no key, and
// `key.newer` is for one that reports of earlier releases lack.
namespace northmark::reports_detail {

/// `Struct`, whether const or not.
template <typename Given, typename Struct>
concept Either = std::same_as<std::remove_const_t<Given>, Struct>;

void json_keys(auto& key, Either<FindingCounts> auto& counts) {
    key("counting", counts.counting);
    key("waived", counts.waived);
    key("tolerated", counts.tolerated);
    key("known", counts.known);
}

void json_keys(auto& key, Either<FindingGroup> auto& group) {
    key("rule", group.rule);
    key("severity", group.severity);
    key("cat", group.category);
    key("source", group.source);
    key("path", group.path);
    json_keys(key, group.counts);
    key("waiver_reason", group.waiver_reason);
    key("requirement", group.requirement);
}

void json_keys(auto& key, Either<HexExcerpt> auto& excerpt) {
    key("offset", excerpt.offset);
    key("hex", excerpt.octets);
    key("first_marked", excerpt.first_marked);
    key("marked", excerpt.marked);
}

void json_keys(auto& key, Either<ListedFinding> auto& finding) {
    key("rule", finding.rule);
    key("severity", finding.severity);
    key("disposition", finding.disposition);
    key("input", finding.input);
    key("packet", finding.packet);
    key("time_ns", finding.time);
    key("offset", finding.offset);
    key("cat", finding.category);
    key("source", finding.source);
    key("path", finding.path);
    key("message", finding.message);
    key("expected", finding.expected);
    key("found", finding.found);
    key("excerpt", finding.excerpt);
    key("requirement", finding.requirement);
}

void json_keys(auto& key, Either<CheckedInput> auto& input) {
    key("name", input.name);
    key("container", input.container);
    key("packets", input.packets);
    key("records", input.records);
}

void json_keys(auto& key, Either<CheckedSource> auto& source) {
    key("cat", source.category);
    key("source", source.source);
    key("edition", source.edition);
    key("basis", source.basis);
    key("also_fit", source.also_fit);
    key("pin_flag", source.pin_flag);
    key("blocks", source.blocks);
    key("records", source.records);
}

void json_keys(auto& key, Either<SetAsideTraffic> auto& traffic) {
    key("what", traffic.what);
    key("reason", traffic.reason);
    key("packets", traffic.packets);
}

void json_keys(auto& key, Either<WaiverUse> auto& waiver) {
    key("name", waiver.name);
    key("reason", waiver.reason);
    key("findings", waiver.findings);
}

void json_keys(auto& key, Either<AllowanceUse> auto& allowance) {
    key("name", allowance.name);
    key("severity", allowance.severity);
    key("max_count", allowance.max_count);
    key("max_rate", allowance.max_rate);
    key("findings", allowance.findings);
    key("records", allowance.records);
    key("overflows_into", allowance.overflows_into);
}

void json_keys(auto& key, Either<CoveragePoint> auto& point) {
    key("kind", point.kind);
    key("name", point.name);
    key("title", point.title);
    key("seen", point.seen);
}

void json_keys(auto& key, Either<EditionCoverage> auto& coverage) {
    key("cat", coverage.category);
    key("edition", coverage.edition);
    key("points", coverage.points);
}

void json_keys(auto& key, Either<RequirementUse> auto& requirement) {
    key("id", requirement.id);
    key("document", requirement.document);
    key("clause", requirement.clause);
    key("strength", requirement.strength);
    key("text", requirement.text);
    key("applied", requirement.applied);
    key("broken", requirement.broken);
}

void json_keys(auto& key, Either<SourcePlan> auto& plan) {
    key("cat", plan.category);
    key("source", plan.source);
    key("view", plan.view);
}

void json_keys(auto& key, Either<CheckResult> auto& check) {
    key("records", check.records);
    key("blocks", check.blocks);
    key("packets", check.packets);
    key("strict", check.strict);
    key("min_coverage", check.min_coverage);
    key("shards", check.shards);
    key("inputs", check.inputs);
    key("sources", check.sources);
    key("set_aside", check.set_aside);
    key("groups", check.groups);
    key("findings", check.findings);
    key("waivers", check.waivers);
    key("allowances", check.allowances);
    key("notes", check.notes);
    key("coverage", check.coverage);
    key.newer("requirements", check.requirements);
    key("timeline", check.timeline);
    key("plans", check.plans);
}

void json_keys(auto& key, Either<LatencyPoint> auto& point) {
    key("at_ns", point.at);
    key("latency_ns", point.latency);
}

void json_keys(auto& key, Either<LatencySummary> auto& latency) {
    key("count", latency.count);
    key("p50_ns", latency.p50);
    key("p90_ns", latency.p90);
    key("p99_ns", latency.p99);
    key("max_ns", latency.max);
    key("limit_ns", latency.limit);
    key("samples", latency.samples);
}

void json_keys(auto& key, Either<ErrorSummary> auto& error) {
    key("p50", error.p50);
    key("p95", error.p95);
    key("p99", error.p99);
    key("rms", error.rms);
    key("max", error.max);
}

void json_keys(auto& key, Either<ErrorOffset> auto& offset) {
    key("east", offset.east);
    key("north", offset.north);
}

void json_keys(auto& key, Either<ErrorPart> auto& part) {
    key("mean", part.mean);
    key("rms", part.rms);
}

void json_keys(auto& key, Either<PerformanceFigures> auto& figures) {
    key("pairs", figures.pairs);
    key("unpaired", figures.unpaired);
    key("false_reports", figures.false_reports);
    key("tracks", figures.tracks);
    key("false_tracks", figures.false_tracks);
    key("short_tracks", figures.short_tracks);
    key("track_changes", figures.track_changes);
    key("track_swaps", figures.track_swaps);
    key("identity_changes", figures.identity_changes);
    key("expected_updates", figures.expected_updates);
    key("missed_updates", figures.missed_updates);
    key("long_gaps", figures.long_gaps);
    key("update_probability", figures.update_probability);
    key("update_rate", figures.update_rate);
    key("identification", figures.identification);
    key("wrong_identification", figures.wrong_identification);
    key("time_error_s", figures.time_error_s);
    key("track_start_s", figures.track_start_s);
    key("fixed_scatter_m", figures.fixed_scatter_m);
    key("position_error_m", figures.position_error_m);
    key("speed_error_mps", figures.speed_error_mps);
    key("heading_error_deg", figures.heading_error_deg);
    key("bias_m", figures.bias_m);
    key("along_m", figures.along_m);
    key("across_m", figures.across_m);
}

void json_keys(auto& key, Either<TargetFigures> auto& target) {
    key("name", target.name);
    json_keys(key, target.figures);
}

void json_keys(auto& key, Either<PerformanceCheck> auto& check) {
    key("zone", check.zone);
    key("metric", check.metric);
    key("parameters", check.parameters);
    key("unit", check.unit);
    key("limit", check.limit);
    key("is_minimum", check.is_minimum);
    key("measured", check.measured);
    key("is_broken", check.is_broken);
    key("samples", check.samples);
    key("samples_needed", check.samples_needed);
}

void json_keys(auto& key, Either<PlanMark> auto& mark) {
    key("east", mark.east);
    key("north", mark.north);
    key("error", mark.error);
    key("gap_s", mark.gap_s);
}

void json_keys(auto& key, Either<ZoneOutline> auto& outline) {
    key("name", outline.name);
    key("corners", outline.corners);
}

void json_keys(auto& key, Either<EvaluationResult> auto& evaluation) {
    key("input", evaluation.input);
    key("reference", evaluation.reference);
    key("method", evaluation.method);
    key("notes", evaluation.notes);
    key("reports", evaluation.reports);
    key("zones", evaluation.zones);
    key("requirements", evaluation.requirements);
    key("targets", evaluation.targets);
    key("marks", evaluation.marks);
    key("outlines", evaluation.outlines);
}

void json_keys(auto& key, Either<ExpectationResult> auto& expectation) {
    key("description", expectation.description);
    key("line", expectation.line);
    key("outcome", expectation.outcome);
    key("expected", expectation.expected);
    key("observed", expectation.observed);
    key("nearest_record", expectation.nearest_record);
    key("check", expectation.check);
    key("latency", expectation.latency);
    key("evaluation", expectation.evaluation);
}

void json_keys(auto& key, Either<SystemSummary> auto& system) {
    key("name", system.name);
    key("exit_status", system.exit_status);
    key("signal", system.signal);
    key("stopped_by_harness", system.stopped_by_harness);
    key("peak_memory_bytes", system.peak_memory_bytes);
    key("stderr_tail", system.stderr_tail);
}

void json_keys(auto& key, Either<ScenarioResult> auto& scenario) {
    key("name", scenario.name);
    key("file", scenario.file);
    key("tags", scenario.tags);
    key("duration_ns", scenario.duration);
    key("seed", scenario.seed);
    key("skip_reason", scenario.skip_reason);
    key("failure", scenario.failure);
    key("error", scenario.error);
    key("expectations", scenario.expectations);
    key("system", scenario.system);
    key("systems", scenario.systems);
    key("dropped_at_system", scenario.dropped_at_system);
    key("artefacts", scenario.artefacts);
    key("notes", scenario.notes);
}

void json_keys(auto& key, Either<ShardJob> auto& job) {
    key("command", job.command);
    key("shard", job.shard);
    key("inputs", job.inputs);
    key("options", job.options);
}

void json_keys(auto& key, Either<RunResult> auto& run) {
    key("run_shards", run.shards);
    key("scenarios", run.scenarios);
}

}  // namespace northmark::reports_detail
