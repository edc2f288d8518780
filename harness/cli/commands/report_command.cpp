#include <fmt/core.h>

#include "harness/cli/options/report_options.hpp"
#include "harness/support/text_input.hpp"
#include "reports/formats/escape.hpp"
#include "reports/formats/json.hpp"
#include "reports/model/merge.hpp"

namespace northmark::cli {
namespace {

void declare_merge_options(po::options_description& options) {
    declare_report_options(options);
    options.add_options()("strict", "let the warnings of a check fail too");
    options.add_options()("min-coverage", value("PERCENT"),
                          "fail unless the reports together cover this much of each UAP");
    options.add_options()("max-findings", value("N"), "list at most N findings for each rule");
}

Report read_report_file(const std::string& path) {
    try {
        return report_from_json(read_text_file(path, max_json_report_size));
    } catch (const ReportError& error) {
        throw Error(
            fmt::format("cannot read the report {}: {}", terminal_safe(path), error.what()));
    }
}

void apply_check_options(const Arguments& arguments, Report& report) {
    const std::optional<double> min_coverage = arguments.number("min-coverage");
    const std::optional<std::uint64_t> max_findings = arguments.count("max-findings");
    if (min_coverage > 100.0) {
        throw Error("--min-coverage takes a percentage from 0 to 100");
    }
    if (!report.check) {
        if (min_coverage || arguments.has("strict")) {
            throw Error(
                "--strict and --min-coverage apply to reports of 'check', and none is given");
        }
        return;
    }
    report.check->strict = report.check->strict || arguments.has("strict");
    report.check->min_coverage = std::max(report.check->min_coverage, min_coverage);
    if (max_findings) {
        limit_findings(*report.check, *max_findings);
    }
}

ExitStatus merge_reports(const Arguments& arguments) {
    const std::vector<std::string>& files = arguments.operands();
    if (files.empty()) {
        throw Error("name at least one JSON report; 'northmark report --help' has examples");
    }
    const ReportOutputs outputs(arguments, files);
    Report merged;
    for (const std::string& file : files) {
        merge_into(merged, read_report_file(file), file);
    }
    apply_check_options(arguments, merged);
    return outputs.publish(merged);
}

const Registration report_registration({
    .name = "report",
    .summary = "Merge JSON reports, and render them again",
    .operands = "JSON...",
    .examples = "  northmark report check.json --report html=check.html\n"
                "  northmark report shard-*.json --report junit=all.xml --report json=all.json\n"
                "  northmark report check.json run.json --report markdown=-\n",
    .declare_options = declare_merge_options,
    .run = merge_reports,
});

}  // namespace
}  // namespace northmark::cli
