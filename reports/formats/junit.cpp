#include "reports/formats/junit.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include <fmt/core.h>

#include "reports/formats/escape.hpp"
#include "reports/formats/evaluation_tables.hpp"
#include "reports/formats/phrases.hpp"
#include "reports/formats/text.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

struct JunitCase {
    std::string name;
    TestOutcome outcome = TestOutcome::pass;
    std::string message;
    std::string evidence;
    std::chrono::duration<double> time{};
};

struct JunitSuite {
    std::string name;
    std::string class_name;
    std::string file;
    std::vector<JunitCase> cases;
};

JunitCase rule_case(const CheckResult& check, const RuleTotal& total) {
    JunitCase test{.name = total.rule, .message = counted(total.counts.total(), "finding")};
    if (fails(check, total.severity, total.counts)) {
        test.outcome = TestOutcome::fail;
    }
    if (const std::string others = reports_detail::excused(total.counts); !others.empty()) {
        test.message += ", of which " + others;
    }
    test.evidence = test.message + '\n';
    for (const ListedFinding* finding : reports_detail::worst_first(check)) {
        if (finding->rule == total.rule) {
            test.evidence += '\n' + to_text(*finding);
        }
    }
    return test;
}

JunitSuite check_suite(const CheckResult& check) {
    JunitSuite suite{.name = "northmark check", .class_name = "northmark.check"};
    if (check.records > 0) {
        JunitCase& test = suite.cases.emplace_back(JunitCase{.name = "records were checked"});
        test.evidence = terminal_safe(reports_detail::scope_of(check)) + '\n';
        for (const std::string& note : reports_detail::notes_of(check)) {
            test.evidence += terminal_safe(note) + '\n';
        }
    }
    for (const RuleTotal& total : totals_by_rule(check)) {
        suite.cases.push_back(rule_case(check, total));
    }
    return suite;
}

JunitSuite evaluation_suite(const EvaluationResult& evaluation) {
    JunitSuite suite{.name = "northmark evaluate " + evaluation.input,
                     .class_name = "northmark.evaluate"};
    if (evaluation.reports > 0) {
        suite.cases.push_back(
            {.name = "reports were evaluated",
             .evidence = to_text(reports_detail::figure_table(evaluation, SIZE_MAX))});
    }
    const bool has_failed = conclude(evaluation).verdict == Verdict::fail;
    for (const PerformanceCheck& check : evaluation.requirements) {
        JunitCase test{.name = fmt::format("{}: {}{}{}", check.zone, check.metric,
                                           check.parameters.empty() ? "" : " ", check.parameters),
                       .outcome = check.is_broken ? TestOutcome::fail : TestOutcome::pass,
                       .message = describe(check),
                       .evidence = terminal_safe(describe(check))};
        if (check.is_unproved()) {
            test.outcome = has_failed ? TestOutcome::skipped : TestOutcome::error;
        }
        suite.cases.push_back(std::move(test));
    }
    return suite;
}

JunitCase scenario_case(const ScenarioResult& scenario) {
    JunitCase test{.name = scenario.name, .evidence = to_text(scenario), .time = scenario.duration};
    if (!scenario.error.empty()) {
        test.outcome = TestOutcome::error;
        test.message = scenario.error;
    } else if (!scenario.failure.empty()) {
        test.outcome = TestOutcome::fail;
        test.message = scenario.failure;
    } else {
        test.outcome = outcome_of(scenario);
        test.message = test.outcome == TestOutcome::skipped ? scenario.skip_reason
                                                            : "an expectation was not met";
    }
    return test;
}

JunitSuite scenario_suite(const ScenarioResult& scenario) {
    JunitSuite suite{.name = scenario.name,
                     .class_name = "northmark.run." + scenario.name,
                     .file = scenario.file,
                     .cases = {scenario_case(scenario)}};
    const TestOutcome worst = outcome_of(scenario);
    std::map<std::string, unsigned> uses;
    for (const ExpectationResult& expectation : scenario.expectations) {
        // GitLab shows only the first of several cases with one name.
        const unsigned use = ++uses[expectation.description];
        suite.cases.push_back(
            {.name = expectation.description + (use > 1 ? fmt::format(" ({})", use) : ""),
             .outcome = std::min(expectation.outcome, worst),
             .message = expectation.observed.substr(0, expectation.observed.find('\n')),
             .evidence = to_text(expectation, scenario.file)});
    }
    return suite;
}

/// The objections that no rule and no scenario shows.
JunitSuite objection_suite(const Report& report) {
    JunitSuite suite{.name = "northmark", .class_name = "northmark.verdict"};
    for (const FailureReason& objection : conclude(report).objections) {
        if (!objection.is_summary) {
            const bool is_failure = objection.verdict == Verdict::fail;
            suite.cases.push_back({.name = objection.reason,
                                   .outcome = is_failure ? TestOutcome::fail : TestOutcome::error,
                                   .message = objection.reason,
                                   .evidence = terminal_safe(objection.reason)});
        }
    }
    return suite;
}

std::string count_attributes(std::span<const JunitSuite> suites) {
    std::size_t tests = 0;
    std::map<TestOutcome, std::size_t> outcomes;
    std::chrono::duration<double> time{};
    for (const JunitSuite& suite : suites) {
        for (const JunitCase& test : suite.cases) {
            ++tests;
            ++outcomes[test.outcome];
            time += test.time;
        }
    }
    return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}")", tests,
                       outcomes[TestOutcome::fail], outcomes[TestOutcome::error],
                       outcomes[TestOutcome::skipped], time.count());
}

std::string case_element(const JunitSuite& suite, const JunitCase& test) {
    constexpr std::array elements{"skipped", "system-out", "failure", "error"};
    const std::string file =
        suite.file.empty() ? "" : fmt::format(R"( file="{}")", markup_safe(suite.file));
    const std::string message = test.outcome == TestOutcome::pass
                                    ? ""
                                    : fmt::format(R"( message="{}")", markup_safe(test.message));
    return fmt::format(
        "    <testcase classname=\"{0}\" name=\"{1}\"{2} time=\"{3:.3f}\">\n"
        "      <{4}{5}>{6}</{4}>\n"
        "    </testcase>\n",
        markup_safe(suite.class_name), markup_safe(test.name), file, test.time.count(),
        elements[static_cast<std::size_t>(test.outcome)], message,
        markup_safe_lines(test.evidence));
}

}  // namespace

std::string to_junit(const Report& report) {
    std::vector<JunitSuite> suites{objection_suite(report)};
    if (report.check) {
        suites.push_back(check_suite(*report.check));
    }
    std::ranges::transform(report.evaluations, std::back_inserter(suites), evaluation_suite);
    if (report.run) {
        // A CI system takes cases of one name for one case.
        std::map<std::string, std::size_t> of_name;
        std::map<std::string, std::size_t> of_label;
        for (const ScenarioResult& scenario : report.run->scenarios) {
            ++of_name[scenario.name];
        }
        for (ScenarioResult scenario : report.run->scenarios) {
            scenario.name += of_name[scenario.name] > 1 ? " (" + scenario.file + ')' : "";
            const std::size_t use = ++of_label[scenario.name];
            scenario.name += use > 1 ? " #" + std::to_string(use) : "";
            suites.push_back(scenario_suite(scenario));
        }
    }
    std::erase_if(suites, [](const JunitSuite& suite) { return suite.cases.empty(); });

    std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    xml += fmt::format("<testsuites name=\"northmark\" {}>\n", count_attributes(suites));
    for (const JunitSuite& suite : suites) {
        xml += fmt::format("  <testsuite name=\"{}\" {}>\n", markup_safe(suite.name),
                           count_attributes({&suite, 1}));
        for (const JunitCase& test : suite.cases) {
            xml += case_element(suite, test);
        }
        xml += "  </testsuite>\n";
    }
    return xml + "</testsuites>\n";
}

}  // namespace northmark
