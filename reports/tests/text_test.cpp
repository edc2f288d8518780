#include "reports/formats/text.hpp"

#include <gmock/gmock.h>

#include "harness/support/testing/files.hpp"
#include "reports/formats/escape.hpp"
#include "reports/formats/html/html.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/junit.hpp"
#include "reports/formats/markdown.hpp"
#include "reports/tests/sample_reports.hpp"

namespace northmark::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

TEST(TextReport, ReadsAsTheSampleDoes) {
    EXPECT_EQ(to_text(full_report()), read_text(source_path("reports/tests/samples/report.txt")));
}

TEST(TextReport, HasColourOnlyWhenAsked) {
    const Report report{.check = clean_check()};
    EXPECT_THAT(to_text(report), HasSubstr("\nPASS: 100 records checked, no error\n"));
    EXPECT_THAT(to_text(report, Coloring::ansi), HasSubstr("\x1b[1;32mPASS\x1b[0m: "));
}

TEST(TextReport, PointsPastTheEndOfDataThatIsCutShort) {
    const ListedFinding finding{.rule = "item.truncated",
                                .message = "cut",
                                .excerpt = excerpt_around(octets("0a000480"), 0, 4, 2)};
    EXPECT_EQ(to_text(finding),
              "error item.truncated: cut\n"
              "  octets    0: 0a 00 04 80\n"
              "                           ^ the data ends here\n");
}

TEST(TextReport, DoesNotSayTheDetailsTwice) {
    const ListedFinding finding{
        .rule = "field.range", .message = "expected 1, found 2", .expected = "1", .found = "2"};
    EXPECT_EQ(to_text(finding),
              "error field.range: " + std::string(info(Rule::field_range).meaning) +
                  "\n  expected  1\n  found     2\n");
}

TEST(Escape, SpellsOutWhatCouldSteerATerminal) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"m/s\xc2\xb2 \xf0\x9f\x9b\xab", "m/s\xc2\xb2 \xf0\x9f\x9b\xab"},
        {"\x1b[2J\r\n\t\x7f", R"(\x1b[2J\x0d\x0a\x09\x7f)"},
        {std::string(1, '\0'), R"(\x00)"},
        {"\xc2\x9b \x9b", R"(\u009b \x9b)"},
        {std::string("\xe2\x80") + '\xae', "\\u202e"},
        {"\xef\xbf\xbf", R"(\uffff)"},
        {"\xc0\xaf", R"(\xc0\xaf)"},
        {"\xed\xa0\x80", R"(\xed\xa0\x80)"},
        {"\xf4\x90\x80\x80", R"(\xf4\x90\x80\x80)"},
        {"\xe2\x82", R"(\xe2\x82)"},
    };
    for (const auto& [text, safe] : cases) {
        EXPECT_EQ(terminal_safe(text), safe);
    }
}

TEST(Escape, LeavesNoMarkdown) {
    EXPECT_EQ(markdown_safe("I010/210 (1.1), 50%"), "I010/210 (1.1), 50%");
    EXPECT_EQ(markdown_safe("*a*|<b>"), "&#42;a&#42;&#124;&#60;b&#62;");
    EXPECT_EQ(markdown_safe("@all"), "<code>&#64;all</code>");
}

TEST(Escape, HostileTextStaysTextInEveryFormat) {
    const Report report = full_report(hostile_text);
    for (const std::string& output : {to_text(report), to_json(report), to_junit(report),
                                      to_markdown(report), to_html(report)}) {
        EXPECT_EQ(output.find_first_of("\x1b\x07\r\xff"), std::string::npos);
        EXPECT_THAT(output, Not(HasSubstr("\xc2\x9b")));
        EXPECT_THAT(output, Not(HasSubstr("\n# PASS")));
        EXPECT_THAT(output, HasSubstr("alert(1)"));
    }
    for (const std::string& output : {to_junit(report), to_markdown(report), to_html(report)}) {
        for (const char* markup : {"<script", "<img", "]]>", "</pre></dd>", "&amp;"}) {
            EXPECT_THAT(output, Not(HasSubstr(markup)));
        }
    }
}

TEST(MarkdownReport, HasTheVerdictFirstAndThenTables) {
    const std::string markdown = to_markdown({.check = check_with(Severity::error, {2})});
    EXPECT_THAT(markdown, ::testing::StartsWith("## ❌ Northmark: FAIL\n\n- **FAIL**: 2 errors\n"));
    EXPECT_THAT(markdown, HasSubstr("\n\n| Severity | Rule | Count | Source | Path |\n"
                                    "|---|---|--:|---|---|\n"
                                    "| error | field.range | 2 | CAT010 0/7 | I010/210/AY |\n"));
}

}  // namespace
}  // namespace northmark::testing
