#include "reports/tests/sample_reports.hpp"

#include "harness/support/testing/files.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;

constexpr Category sample_category{10};
constexpr Source sample_source{0, 7};
constexpr ReportTime sample_time(1'600'000'000'250'000'001ns);

CheckResult full_check(const std::string& text) {
    CheckResult check{
        .strict = true,
        .min_coverage = 12.5,
        .shards = {{2, 3}},
        .inputs = {{"smr.pcap" + text, "pcap" + text, 90, 100}},
        .packets = 90,
        .blocks = 95,
        .records = 100,
        .sources = {{sample_category,
                     sample_source,
                     Version{1, 1},
                     EditionBasis::detected,
                     {Version{0, 31}},
                     "--edition 10=1.1" + text,
                     93,
                     100},
                    {.category = Category{3}, .blocks = 2}},
        .set_aside = {{"ARP" + text, "not IP" + text, 4}},
        .groups = {{"field.range" + text,
                    Severity::error,
                    sample_category,
                    sample_source,
                    "I010/210/AY" + text,
                    {1, 2, 3, 4},
                    "known sensor fault" + text}},
        .waivers = {{"field.code (site.yaml:9)" + text, "old firmware" + text, 0}},
        .allowances = {{"field.range (site.yaml:4)" + text, Severity::error, 5, 0.5, 3, 100}},
        .notes = {"A hint." + text},
        .coverage = {{sample_category,
                      {1, 1},
                      {{CoverageKind::message_type, "1" + text, "Target report" + text, true},
                       {CoverageKind::item, "I010/010", "Data source", true},
                       {CoverageKind::extension, "I010/020#2", "Descriptor", false}}}}};
    check.findings.push_back({"field.range" + text, Severity::error, Disposition::counting,
                              "smr.pcap" + text, 12, sample_time, 10, sample_category,
                              sample_source, "I010/210/AY" + text, "outside its limits" + text,
                              "-31 to 31" + text, "-32" + text,
                              excerpt_around(octets("0a000c c1010110 0007 04 80 01"), 0, 10, 1)});
    check.timeline.add(sample_time, 60);
    check.timeline.add(sample_time + 1s, 40);
    check.timeline.mark(sample_time, Severity::error);
    check.timeline.mark(sample_time + 1s, Severity::warning);
    check.plans.push_back({sample_category, sample_source, PlanView(PlanUnit::degrees)});
    check.plans.back().view.add(2.08, 41.29);
    check.plans.back().view.add(-2.09, -41.3);
    return check;
}

ScenarioResult full_scenario(const std::string& text) {
    const std::vector<LatencyPoint> measured{{0s, 1ms}, {1s, 2ms}, {2s, 80ms}};
    LatencySummary latency = summarize_latency(measured);
    latency.limit = 50ms;
    return {.name = "The relay keeps reports intact" + text,
            .file = "relay.yaml" + text,
            .tags = {"smoke" + text},
            .duration = 2500ms,
            .seed = 18'446'744'073'709'551'615U,
            .failure = "the system crashed" + text,
            .expectations = {{.description = "out conforms" + text,
                              .line = 11,
                              .outcome = TestOutcome::fail,
                              .check = check_with(Severity::error, {.counting = 2})},
                             {.description = "latency" + text,
                              .line = 12,
                              .outcome = TestOutcome::fail,
                              .expected = "p99 of 50 ms" + text,
                              .observed = "80 ms" + text,
                              .nearest_record = "track 12" + text,
                              .latency = latency}},
            .system = SystemSummary{3, 11, false, 12'000'000, {"out of memory" + text}},
            .artefacts = "artefacts/relay" + text,
            .notes = {"A note." + text}};
}

Report run_of(std::vector<ScenarioResult> scenarios) {
    return {.run = RunResult{.scenarios = std::move(scenarios)}};
}

template <typename Change>
Report changed_check(CheckResult check, Change change) {
    change(check);
    return {.check = check};
}

void add_concluded_checks(std::vector<ConcludedReport>& reports) {
    const auto strict = [](CheckResult& check) { check.strict = true; };
    const auto no_records = [](CheckResult& check) { check.records = 0; };
    const auto half_covered = [](double wanted) {
        return changed_check(clean_check(), [&](CheckResult& check) {
            check.min_coverage = wanted;
            check.coverage = {
                {sample_category, {1, 1}, {{.name = "a", .seen = true}, {.name = "b"}}}};
        });
    };
    const auto allowing = [](const AllowanceUse& allowance) {
        return changed_check(clean_check(),
                             [&](CheckResult& one) { one.allowances = {allowance}; });
    };
    const CheckResult warned = check_with(Severity::warning, {.counting = 1});
    const CheckResult broken = check_with(Severity::error, {.counting = 1});
    const CheckResult excused = check_with(Severity::error, {0, 1, 1, 1});
    reports.insert(
        reports.end(),
        {{"clean", {.check = clean_check()}, 0},
         {"an error", {.check = broken}, 1},
         {"a warning", {.check = warned}, 0},
         {"a warning, strictly", changed_check(warned, strict), 1},
         {"excused errors, strictly", changed_check(excused, strict), 0},
         {"no record", {.check = CheckResult{}}, 2},
         {"no record but a warning", changed_check(warned, no_records), 2},
         {"no record but an error", changed_check(broken, no_records), 1},
         {"enough coverage", half_covered(50), 0},
         {"too little coverage", half_covered(50.1), 1},
         {"no coverage", changed_check(clean_check(), [](auto& one) { one.min_coverage = 1; }), 2},
         {"a count kept", allowing({.max_count = 5, .findings = 5}), 0},
         {"a count exceeded", allowing({.max_count = 5, .findings = 6}), 1},
         {"a count of warnings exceeded",
          allowing({.severity = Severity::warning, .max_count = 5, .findings = 6}), 0},
         {"a rate kept", allowing({.max_rate = 0.29, .findings = 29, .records = 100}), 0},
         {"a rate exceeded", allowing({.max_rate = 0.29, .findings = 30, .records = 100}), 1},
         {"an unreadable input", {.check = broken, .errors = {"cannot read b.pcap"}}, 2}});
}

}  // namespace

CheckResult clean_check() {
    return {.blocks = 100,
            .records = 100,
            .sources = {{sample_category,
                         sample_source,
                         Version{1, 1},
                         EditionBasis::pinned,
                         {},
                         "",
                         100,
                         100}}};
}

CheckResult check_with(Severity severity, FindingCounts counts) {
    CheckResult check = clean_check();
    check.groups = {
        {"field.range", severity, sample_category, sample_source, "I010/210/AY", counts}};
    return check;
}

ScenarioResult scenario_with(TestOutcome expectation) {
    return {.name = "relay", .expectations = {{.description = "count", .outcome = expectation}}};
}

Report full_report(std::string_view text) {
    const std::string suffix(text);
    return {.check = full_check(suffix),
            .run = RunResult{{{1, 2}},
                             {full_scenario(suffix),
                              {.name = "multicast", .skip_reason = "no namespace" + suffix},
                              {.name = "fast", .error = "the harness lost packets" + suffix}}},
            .errors = {"cannot read b.pcap" + suffix}};
}

std::vector<ConcludedReport> concluded_reports() {
    const ScenarioResult passed = scenario_with(TestOutcome::pass);
    const ScenarioResult failed = scenario_with(TestOutcome::fail);
    const ScenarioResult skipped{.name = "skipped", .skip_reason = "no socat"};
    ScenarioResult crashed = scenario_with(TestOutcome::error);
    crashed.failure = "the system crashed";
    ScenarioResult late = failed;
    late.error = "the harness ran late";

    std::vector<ConcludedReport> reports{
        {"nothing", {}, 2},
        {"no scenario", run_of({}), 2},
        {"only a skipped scenario", run_of({skipped}), 2},
        {"a passed scenario", run_of({passed, skipped}), 0},
        {"a failed expectation", run_of({passed, failed}), 1},
        {"an expectation that was never checked", run_of({scenario_with(TestOutcome::error)}), 2},
        {"a crash", run_of({crashed}), 1},
        {"a late harness", run_of({late, failed}), 2},
        {"a clean check and a failed run", {clean_check(), run_of({failed}).run}, 1}};
    add_concluded_checks(reports);
    return reports;
}

}  // namespace northmark::testing
