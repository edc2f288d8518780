#include "reports/formats/html/html.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include "harness/support/testing/program.hpp"
#include "reports/formats/markdown.hpp"
#include "reports/tests/sample_reports.hpp"

namespace northmark::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;
using ::testing::Not;

TEST(HtmlReport, ChromiumShowsEverySectionAndHostileTextAsText) {
    if (!is_installed("chromium")) {
        GTEST_SKIP() << "chromium is not installed";
    }
    Report report = full_report(hostile_text);
    report.check->coverage[0].points[0].title = R"(" data-injected="yes)";
    const TemporaryFolder folder;
    std::vector<std::string> command{"chromium",
                                     "--headless",
                                     "--disable-gpu",
                                     "--disable-quic",
                                     "--no-first-run",
                                     "--disable-background-networking",
                                     "--disable-component-update",
                                     "--disable-sync",
                                     "--user-data-dir=" + folder.path("profile"),
                                     "--dump-dom",
                                     "file://" + folder.write("report.html", to_html(report))};
    if (::geteuid() == 0) {
        command.emplace_back("--no-sandbox");
    }
    const Outcome shown = run_program(command);
    ASSERT_EQ(shown.status, 0) << shown.err;
    for (const char* part : {R"(<body>
<header class="error"><h1 id="verdict">ERROR</h1>)",
                             R"(<mark title="offset 10">80</mark>)", R"(<svg class="plan")",
                             R"(<svg class="timeline")", R"(<svg class="latency")",
                             R"(<span class="unseen" title="Descriptor: not seen">)",
                             "&lt;script&gt;alert(1)&lt;/script&gt;"}) {
        EXPECT_THAT(shown.out, HasSubstr(part));
    }
    for (const char* part : {"<script", "<img", "<link", "href=", "url(", "data-injected=\""}) {
        EXPECT_THAT(shown.out, Not(HasSubstr(part)));
    }
}

TEST(HtmlReport, StaysSmallWhateverTheInput) {
    Report report = full_report(std::string(700, '<'));
    report.run->scenarios.resize(300, ScenarioResult(report.run->scenarios.front()));
    const std::string html = to_html(report);
    EXPECT_LT(html.size(), max_html_report_size);
    EXPECT_THAT(html, HasSubstr("</details>\n</section>\n<section>The rest is left out"));
    EXPECT_LT(to_markdown(report).size(), 1U << 20U);
}

TEST(HtmlReport, OutliersDoNotShrinkThePlanView) {
    CheckResult check = clean_check();
    PlanView& view = check.plans.emplace_back().view;
    for (int metres = 0; metres < 2000; metres += 10) {
        view.add(metres, metres / 2.0);
    }
    for (int stray = 1; stray <= 10; ++stray) {
        view.add(stray * 1e5, -stray * 1e5);
    }
    const std::string html = to_html({.check = check});
    EXPECT_THAT(html, HasSubstr("200 positions around x 995 m"));
    EXPECT_THAT(html, HasSubstr("and 10 outside the picture"));
    EXPECT_THAT(html, HasSubstr(">200 m</text>"));
}

TEST(HtmlReport, AStrayTimeDoesNotSqueezeTheTimeline) {
    CheckResult check = clean_check();
    for (int step = 0; step < 140; ++step) {
        check.timeline.add(ReportTime(step * 125ms));
    }
    check.timeline.add(ReportTime::max());
    const std::string html = to_html({.check = check});
    EXPECT_THAT(html, HasSubstr("h5.00V"));
    EXPECT_THAT(html, HasSubstr("a long silence"));
}

}  // namespace
}  // namespace northmark::testing
