#include "reports/formats/html/html.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "reports/formats/evaluation_tables.hpp"
#include "reports/formats/html/charts.hpp"
#include "reports/formats/html/html_page.hpp"
#include "reports/formats/html/html_style.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

using reports_detail::html_text;
using reports_detail::HtmlPage;

constexpr std::size_t most_html_rows = 200;
constexpr std::size_t most_html_findings_per_rule = 20;
constexpr std::size_t most_html_plans = 8;

std::string html_badge(std::string_view tone, std::string_view word) {
    return fmt::format(R"(<span class="badge {}">{}</span> )", tone, word);
}

std::string html_aside(std::string_view text) {
    return fmt::format(R"( <span class="faint">{}</span>)", html_text(text));
}

std::string_view tone_of(Severity severity, bool counts) {
    if (!counts) {
        return "skipped";
    }
    return severity == Severity::error ? "fail" : "warning";
}

std::string excerpt_entry(const HexExcerpt& excerpt) {
    if (excerpt.octets.empty()) {
        return "";
    }
    std::string octets;
    for (std::size_t index = 0; index < excerpt.octets.size(); ++index) {
        octets += fmt::format(R"( <{0} title="offset {1}">{2}</{0}>)",
                              excerpt.is_marked(index) ? "mark" : "span", excerpt.offset + index,
                              to_hex({&excerpt.octets[index], 1}));
    }
    if (excerpt.first_marked == excerpt.octets.size()) {
        octets += " <mark>the data ends here</mark>";
    }
    return fmt::format(R"(<dt>octets</dt><dd><span class="faint">{}:</span>{}</dd>)",
                       excerpt.offset, octets);
}

void add_finding(HtmlPage& page, const ListedFinding& finding) {
    const bool counts = finding.disposition == Disposition::counting;
    const HtmlPage::Element article(
        page, fmt::format(R"(<article class="{}">)", tone_of(finding.severity, counts)),
        "</article>\n");
    page.add(fmt::format("<p>{}{}</p>",
                         counts ? "" : html_badge("skipped", name_of(finding.disposition)),
                         html_text(reports_detail::title_of(finding))));
    page.add_details(reports_detail::details_of(finding), excerpt_entry(finding.excerpt));
}

void add_findings(HtmlPage& page, const CheckResult& check) {
    page.add_table(reports_detail::finding_table(check, most_html_rows));
    const std::vector<const ListedFinding*> findings = reports_detail::worst_first(check);
    for (const RuleTotal& total : totals_by_rule(check)) {
        std::vector<const ListedFinding*> shown;
        for (const ListedFinding* finding : findings) {
            if (finding->rule == total.rule && shown.size() < most_html_findings_per_rule) {
                shown.push_back(finding);
            }
        }
        if (shown.empty()) {
            continue;
        }
        const std::string badge =
            html_badge(tone_of(total.severity, total.counts.counting > 0), name_of(total.severity));
        const std::string count =
            fmt::format("{} of {} shown", shown.size(), counted(total.counts.total(), "finding"));
        const auto fold = page.fold(badge + html_text(total.rule) + html_aside(count),
                                    fails(check, total.severity, total.counts));
        for (const ListedFinding* finding : shown) {
            add_finding(page, *finding);
        }
    }
}

void add_notes(HtmlPage& page, const CheckResult& check) {
    for (const std::string& note : reports_detail::notes_of(check)) {
        page.add(fmt::format("<p class=\"faint\">{}</p>\n", html_text(note)));
    }
}

void add_plans(HtmlPage& page, const CheckResult& check) {
    std::vector<std::pair<std::size_t, const SourcePlan*>> plans;
    for (const SourcePlan& plan : check.plans) {
        if (!plan.view.empty()) {
            plans.emplace_back(plan.view.cells().size(), &plan);
        }
    }
    if (plans.empty()) {
        return;
    }
    std::ranges::stable_sort(plans, std::greater{}, [](const auto& plan) { return plan.first; });
    const auto section = page.section("Plan view");
    if (plans.size() > most_html_plans) {
        page.add(fmt::format(R"(<p class="faint">The {} busiest sources.</p>)", most_html_plans));
        plans.resize(most_html_plans);
    }
    const HtmlPage::Element grid(page, R"(<div class="plans">)", "</div>");
    for (const auto& [cells, plan] : plans) {
        page.add(reports_detail::plan_figure(*plan));
    }
}

void add_coverage_points(HtmlPage& page, const EditionCoverage& coverage, CoverageKind kind) {
    const CoverageTotal total = total_of(coverage, kind);
    if (total.all == 0) {
        return;
    }
    page.add(fmt::format(R"(<div class="faint">{} of {} seen</div>)", total.seen,
                         counted(total.all, name_of(kind))));
    const HtmlPage::Element chips(page, R"(<div class="chips">)", "</div>\n");
    for (const CoveragePoint& point : coverage.points) {
        if (point.kind == kind) {
            page.add(fmt::format(R"(<span class="{}" title="{}: {}">{}</span>)",
                                 point.seen ? "seen" : "unseen", html_text(point.title),
                                 point.seen ? "seen" : "not seen", html_text(point.name)));
        }
    }
}

void add_coverage(HtmlPage& page, const CheckResult& check) {
    if (check.coverage.empty()) {
        return;
    }
    const auto section = page.section("UAP coverage");
    page.add_table(reports_detail::coverage_table(check, most_html_rows));
    for (const EditionCoverage& coverage : check.coverage) {
        const auto fold =
            page.fold(to_string(coverage.category) + ' ' + to_string(coverage.edition),
                      check.coverage.size() == 1);
        for (const CoverageKind kind : {CoverageKind::message_type, CoverageKind::item,
                                        CoverageKind::extension, CoverageKind::subfield}) {
            add_coverage_points(page, coverage, kind);
        }
    }
}

void add_statement(HtmlPage& page, const CheckResult& check, bool is_open) {
    constexpr std::size_t most_requirements = 500;
    if (!check.requirements.empty()) {
        const auto fold = page.fold(html_text(reports_detail::requirement_summary(check)), is_open);
        page.add_table(reports_detail::requirement_table(check, most_requirements));
    }
}

void add_check(HtmlPage& page, const CheckResult& check) {
    if (!check.groups.empty()) {
        const auto section = page.section("Findings");
        add_findings(page, check);
    }
    {
        const auto section = page.section("Sources");
        page.add_table(reports_detail::source_table(check, most_html_rows));
        page.add_table(reports_detail::set_aside_table(check, most_html_rows));
        add_notes(page, check);
    }
    add_plans(page, check);
    if (!check.timeline.bins().empty()) {
        const auto section = page.section("Rate");
        page.add(reports_detail::timeline_figure(check.timeline));
    }
    if (!check.requirements.empty()) {
        const auto section = page.section("Conformance statement");
        add_statement(page, check, true);
    }
    add_coverage(page, check);
    if (check.inputs.size() > 1) {
        const auto section = page.section("Inputs");
        page.add_table(reports_detail::input_table(check, most_html_rows));
    }
}

void add_evaluation(HtmlPage& page, const EvaluationResult& evaluation) {
    constexpr std::size_t most_zones = 8;
    constexpr std::size_t most_targets = 15;
    page.add(fmt::format("<p>{}</p>\n", html_text(reports_detail::scope_of(evaluation))));
    page.add_table(reports_detail::performance_table(evaluation));
    if (!evaluation.marks.empty()) {
        const HtmlPage::Element grid(page, R"(<div class="plans">)", "</div>");
        page.add(reports_detail::error_plan_figure(evaluation));
        page.add(reports_detail::error_scatter_figure(evaluation));
    }
    page.add_table(reports_detail::figure_table(evaluation, most_zones));
    page.add_table(reports_detail::target_table(evaluation, most_targets));
    for (const auto* sentences : {&evaluation.method, &evaluation.notes}) {
        for (const std::string& sentence : *sentences) {
            page.add(fmt::format("<p class=\"faint\">{}</p>\n", html_text(sentence)));
        }
    }
}

std::string outcome_badge(TestOutcome outcome) {
    return html_badge(name_of(outcome), reports_detail::headline_word(outcome));
}

void add_expectation(HtmlPage& page, const ExpectationResult& expectation, std::string_view file) {
    const bool has_plot = expectation.latency && !expectation.latency->samples.empty();
    const auto fold =
        page.fold(outcome_badge(expectation.outcome) + html_text(expectation.description),
                  expectation.outcome > TestOutcome::pass || has_plot || expectation.evaluation);
    page.add_details(reports_detail::details_of(expectation, file));
    if (has_plot) {
        page.add(reports_detail::latency_figure(*expectation.latency));
    }
    if (expectation.evaluation) {
        add_evaluation(page, *expectation.evaluation);
    }
    if (expectation.check) {
        page.add_table(reports_detail::source_table(*expectation.check, most_html_rows));
        add_findings(page, *expectation.check);
        page.add_table(reports_detail::coverage_table(*expectation.check, most_html_rows));
        add_statement(page, *expectation.check, false);
        add_notes(page, *expectation.check);
    }
}

void add_run(HtmlPage& page, const RunResult& run) {
    const auto section = page.section("Scenarios");
    for (const ScenarioResult* scenario : reports_detail::worst_first(run)) {
        if (page.is_full()) {
            return;
        }
        const TestOutcome outcome = outcome_of(*scenario);
        std::string aside = reports_detail::aside_on(*scenario);
        for (const std::string& tag : scenario->tags) {
            aside += ", #" + tag;
        }
        const auto fold =
            page.fold(outcome_badge(outcome) + html_text(scenario->name) + html_aside(aside),
                      outcome > TestOutcome::pass || run.scenarios.size() == 1);
        page.add_details(reports_detail::details_of(*scenario));
        for (const ExpectationResult& expectation : scenario->expectations) {
            add_expectation(page, expectation, scenario->file);
        }
    }
}

void add_verdict(HtmlPage& page, const Report& report, Verdict verdict) {
    const HtmlPage::Element header(
        page,
        fmt::format(R"(<header class="{}"><h1 id="verdict">{}</h1><div>)", name_of(verdict),
                    reports_detail::headline_word(verdict)),
        "</div></header>\n");
    for (const std::string& reason : reports_detail::verdict_reasons(report)) {
        page.add(fmt::format("<p>{}</p>", html_text(reason)));
    }
    if (report.check) {
        page.add(fmt::format(R"(<p class="faint">Northmark checked {}</p>)",
                             html_text(reports_detail::scope_of(*report.check))));
    }
    if (report.run) {
        page.add(fmt::format(R"(<p class="faint">{}</p>)",
                             html_text(reports_detail::scope_of(*report.run))));
    }
}

}  // namespace

std::string to_html(const Report& report) {
    constexpr std::size_t room_for_the_frame = 100'000;
    const Verdict verdict = conclude(report).verdict;
    HtmlPage page(max_html_report_size - room_for_the_frame);
    add_verdict(page, report, verdict);
    if (report.check) {
        add_check(page, *report.check);
    }
    for (const EvaluationResult& evaluation : report.evaluations) {
        const auto section = page.section("Performance");
        add_evaluation(page, evaluation);
    }
    if (report.run) {
        add_run(page, *report.run);
    }
    const std::string_view cut_notice =
        "<section>The rest is left out to keep this page small. The JSON report has it.</section>";
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}: Northmark report</title>
<style>{}</style></head><body>
{}{}</body></html>
)",
                       reports_detail::headline_word(verdict), reports_detail::html_style,
                       page.markup(), page.is_full() ? cut_notice : "");
}

}  // namespace northmark
