#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "harness/check/check.hpp"
#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/report_options.hpp"
#include "harness/cli/options/selection_options.hpp"
#include "harness/cli/options/shard_job.hpp"
#include "harness/cli/reading.hpp"
#include "harness/io/network/address.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/output_file.hpp"
#include "reports/formats/escape.hpp"

namespace northmark::cli {
namespace {

void declare_check_options(po::options_description& options) {
    auto add = options.add_options();
    add("strict", "let warnings fail too");
    add("profile", value("FILE"), "also apply this interface agreement (YAML)");
    add("baseline", value("FILE"), "fail only on what is new since this JSON report");
    add("baseline-by", value("WHAT"),
        "count (default): more findings of a known kind are new; kind: they are not");
    add("threshold", values("NAME=VALUE"), "set a threshold of the stream rules, as in gap=5s");
    add("no-stream-rules", "leave out the rules across records");
    add("min-coverage", value("PERCENT"), "fail unless the data covers this much of each UAP");
    add("max-findings", value("N"),
        "list at most N findings for each rule (default 10); all are counted");
    add("evidence", value("FILE"), "save the offending packets, as in faults.pcap");
    declare_report_options(options);
    declare_shard_option(options);
    declare_threads_option(options);
    declare_reading_options(options);
    declare_live_options(options);
}

/// What the flags say comes after what the file says, and so overrides it.
Profile profile_with_flags(const Arguments& arguments, const Catalog& catalog) {
    const auto path = arguments.text("profile");
    Profile profile = path ? load_profile(*path, catalog) : Profile{};
    std::ranges::copy(pins_from(arguments, catalog), std::back_inserter(profile.editions));
    for (const std::string& setting : arguments.texts("threshold")) {
        const std::size_t split = setting.find('=');
        if (split == std::string::npos) {
            throw Error(fmt::format("--threshold takes NAME=VALUE, such as gap=5s, not '{}'",
                                    terminal_safe(setting)));
        }
        profile.thresholds.set(setting.substr(0, split), setting.substr(split + 1));
    }
    if (arguments.has("no-stream-rules")) {
        std::erase_if(profile.severities, [](const SeverityChange& change) {
            return change.rule.text.starts_with("stream.");
        });
        profile.severities.push_back({{"stream.*"}, std::nullopt});
    }
    return profile;
}

Baseline baseline_from(const Arguments& arguments) {
    const auto path = arguments.text("baseline");
    const std::string match = arguments.text("baseline-by").value_or("count");
    if (match != "count" && match != "kind") {
        throw Error(
            fmt::format("--baseline-by takes count or kind, not '{}'", terminal_safe(match)));
    }
    if (!path && arguments.has("baseline-by")) {
        throw Error("--baseline-by needs --baseline");
    }
    return path ? load_baseline(*path, match == "kind" ? BaselineMatch::kind : BaselineMatch::count)
                : Baseline{};
}

CheckOptions check_options_from(const Arguments& arguments, const Catalog& catalog) {
    CheckOptions options{
        .profile = profile_with_flags(arguments, catalog),
        .baseline = baseline_from(arguments),
        .selection = selection_from(arguments, catalog),
        .strict = arguments.has("strict"),
        .min_coverage = arguments.number("min-coverage"),
        .threads = threads_from(arguments),
        .inputs_interleave = std::ranges::any_of(arguments.operands(), is_network_address),
        .shard = shard_option(arguments),
    };
    options.max_findings = arguments.count("max-findings").value_or(options.max_findings);
    if (options.min_coverage > 100.0) {
        throw Error("--min-coverage takes a percentage from 0 to 100");
    }
    if (options.inputs_interleave && options.shard) {
        throw Error("--shard does not apply to a live input");
    }
    return options;
}

/// Every file that the check reads.
std::vector<std::string> files_read_by_check(const Arguments& arguments) {
    std::vector<std::string> files = arguments.operands();
    std::ranges::copy(arguments.texts("specs"), std::back_inserter(files));
    for (const char* option : {"profile", "baseline"}) {
        if (const auto path = arguments.text(option)) {
            files.push_back(*path);
        }
    }
    return files;
}

std::function<std::unique_ptr<PacketWriter>()> evidence_opener(const Arguments& arguments) {
    const auto path = arguments.text("evidence");
    if (!path) {
        return {};
    }
    if (*path == "-") {
        throw Error("--evidence takes a file: stdout is for the report");
    }
    const auto resolved = [](const std::string& file) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(file));
    };
    for (const std::string& report : arguments.texts("report")) {
        if (resolved(report.substr(report.find('=') + 1)) == resolved(*path)) {
            throw Error(fmt::format("--evidence and --report both name {}", terminal_safe(*path)));
        }
    }
    const WriterOptions options{container_for_output(*path), files_read_by_check(arguments)};
    return [path, options] { return open_writer(*path, options); };
}

/// A time window may count from the first packet of all, which each shard must then see.
bool has_files_for_every_shard(const Arguments& arguments, const CheckOptions& options) {
    return options.selection.window.is_open() && !arguments.has("hex") &&
           files_in(arguments.operands()).size() >= options.shard->count;
}

ExitStatus run_check(const Arguments& arguments) {
    const Catalog catalog = catalog_from(arguments);
    CheckOptions options = check_options_from(arguments, catalog);
    const ReportOutputs outputs(arguments, files_read_by_check(arguments));
    options.plots = outputs.wants_plots();
    options.open_evidence = evidence_opener(arguments);

    RecordingOrigin origin{arguments.operands(), input_options_from(arguments)};
    origin.options.catalog = &catalog;
    origin.options.stamp = !options.selection.window.is_open();
    if (options.shard && has_files_for_every_shard(arguments, options)) {
        origin.options.shard = options.shard;
    } else {
        options.shards_share_inputs = true;
    }
    const auto recording = open_inputs(arguments, origin.options);
    // A signal wakes only one thread, which must be the one that waits for a pipe or a feed.
    if (!recording->can_reopen() && !arguments.has("threads")) {
        options.threads = 1;
    }
    if (options.inputs_interleave) {
        options.threads = 1;
    }
    if (recording->can_reopen() || options.threads == 1) {
        catch_interrupts();
    }
    std::vector<ShardJob> jobs;
    if (options.shard) {
        jobs.push_back(
            shard_job("check", *options.shard, arguments, files_in(arguments.operands())));
    }
    Report report = check_recording(*recording, origin, catalog, options);
    report.shard_jobs = std::move(jobs);
    return outputs.publish(report);
}

const Registration check_registration({
    .name = "check",
    .summary = "Say whether recordings or live feeds conform",
    .operands = "INPUT...",
    .examples = "  northmark check traffic.pcap\n"
                "  northmark check recordings/ --report junit=check.xml --report html=check.html\n"
                "  northmark check traffic.pcap --profile site.yaml --strict --min-coverage 60\n"
                "  northmark check today.pcap --baseline accepted.json --evidence new.pcap\n"
                "  northmark check radar.ast --edition 48=1.31 --source 20/129\n"
                "  northmark check udp://239.1.1.1:8600 --duration 60s\n"
                "  northmark check archive/ --shard 2/8 --report json=shard-2.json\n"
                "  northmark check --hex 0a000bd000070200100000\n",
    .declare_options = declare_check_options,
    .run = run_check,
});

}  // namespace
}  // namespace northmark::cli
