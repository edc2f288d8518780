#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "reports/formats/html/html.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/junit.hpp"
#include "reports/formats/markdown.hpp"
#include "reports/formats/text.hpp"

namespace northmark::fuzzing {

void fuzz_reports(Bytes input) {
    const auto report =
        unless_refused<ReportError>([&] { return report_from_json(as_text(input)); });
    if (!report) {
        return;
    }
    const std::string json = to_json(*report);
    require(to_json(report_from_json(json)) == json, "a written report reads back as it was");
    require(to_text(*report).find('\x1b') == std::string::npos, "plain text holds no escape code");
    require(to_html(*report).find("<script") == std::string::npos, "the page has no script");
    require(to_junit(*report).find('\0') == std::string::npos, "XML holds no zero octet");
    require(!to_markdown(*report).empty(), "there is a summary");
}

}  // namespace northmark::fuzzing
