#include <algorithm>

#include <fmt/core.h>

#include "harness/bench/baseline.hpp"
#include "harness/cli/bench_programs.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/io/network/address.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/output_file.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::cli {
namespace {

void declare_bench_options(po::options_description& options) {
    auto add = options.add_options();
    add("stage", values("NAMES"),
        "time only these, with commas: split,decode,check,encode,build,json,columns");
    add("runs", value("N"), "take the median of N runs (default 9)");
    add("baseline", value("FILE"), "fail if a stage is slower than in this JSON report");
    add("tolerance", value("PERCENT"), "by how much it may be slower (default 10)");
    add("report", value("json=FILE"), "also write the figures as JSON; - is stdout");
    declare_against_options(options);
    declare_edition_options(options);
    declare_input_options(options);
}

std::vector<bench::Stage> stages_from(const Arguments& arguments) {
    std::vector<bench::Stage> stages;
    for (const std::string& name : arguments.list("stage")) {
        stages.push_back(bench::stage_named(name));
    }
    return stages.empty() ? std::vector(bench::all_stages.begin(), bench::all_stages.end())
                          : stages;
}

bench::Repetition repetition_from(const Arguments& arguments) {
    bench::Repetition repetition;
    repetition.runs = arguments.count("runs").value_or(repetition.runs);
    if (repetition.runs == 0) {
        throw Error("--runs takes a number from 1 on");
    }
    return repetition;
}

std::optional<double> tolerance_from(const Arguments& arguments) {
    const auto tolerance = arguments.number("tolerance");
    if (tolerance && !arguments.has("baseline")) {
        throw Error("--tolerance needs --baseline");
    }
    if (tolerance >= 100.0) {
        throw Error("--tolerance takes a percentage under 100, or nothing could fail");
    }
    return tolerance;
}

std::optional<std::string> bench_report_path(const Arguments& arguments) {
    constexpr std::string_view prefix = "json=";
    const auto request = arguments.text("report");
    if (request && (!request->starts_with(prefix) || *request == prefix)) {
        throw Error(fmt::format("--report takes json=FILE here, not '{}'", *request));
    }
    return request ? std::optional(request->substr(prefix.size())) : std::nullopt;
}

/// What the options ask for, all found valid before anything is timed.
struct BenchJob {
    std::vector<bench::Stage> stages;
    bench::Repetition repetition;
    std::optional<bench::BenchBaseline> baseline;
};

bench::StageResult time_stage(bench::Stage stage, const bench::StageWork& work,
                              const BenchJob& job) {
    bench::StageResult result{stage, work.amount};
    if (job.baseline) {
        result.baseline_rate = job.baseline->rate_of(stage);
    }
    result.timing = bench::time_passes(work.pass, job.repetition);
    return result;
}

void time_stages(Reading& reading, const BenchJob& job, bench::BenchResult& result) {
    const bench::Workload workload(reading.packets(), reading.editions());
    warn_of_editions(reading.editions());
    conclude_reading(reading.recording());
    result.held = workload.held();
    result.whole = workload.whole();
    result.blocks_left_out = workload.blocks_left_out();
    if (job.baseline) {
        job.baseline->require_same_data(workload.held());
    }
    for (const bench::Stage stage : job.stages) {
        const bench::StageWork work = bench::prepare_stage(stage, workload, reading.editions());
        if (work.amount.records != 0) {
            result.stages.push_back(time_stage(stage, work, job));
        }
        if (interrupted()) {
            throw Error("interrupted");
        }
    }
    if (result.stages.empty()) {
        throw Error("there was no record to time");
    }
}

ExitStatus status_of(const bench::BenchResult& result) {
    if (std::ranges::any_of(result.programs, [](const auto& program) {
            return !program.timing && !program.is_wrong;
        })) {
        return ExitStatus::unable;
    }
    const auto has_regressed = [&](const auto& stage) { return result.has_regressed(stage); };
    return std::ranges::any_of(result.stages, has_regressed) ||
                   std::ranges::any_of(result.programs, &bench::ProgramResult::is_wrong)
               ? ExitStatus::failed
               : ExitStatus::passed;
}

ExitStatus run_bench(const Arguments& arguments) {
    if (std::ranges::any_of(arguments.operands(), is_network_address)) {
        throw Error("bench takes recordings: save a live feed with northmark record first");
    }
    BenchJob job{stages_from(arguments), repetition_from(arguments)};
    bench::BenchResult result;
    result.tolerance = tolerance_from(arguments).value_or(result.tolerance);
    std::vector<std::string> files_read = arguments.operands();
    if (const auto path = arguments.text("baseline")) {
        job.baseline.emplace(read_text_file(*path), *path);
        files_read.push_back(*path);
        // A baseline of release 0.1.0 lacks this stage.
        if (!arguments.has("stage") && !job.baseline->has(bench::Stage::columns)) {
            std::erase(job.stages, bench::Stage::columns);
        }
    }
    const auto report_path = bench_report_path(arguments);
    std::optional<OutputFile> report;
    if (report_path) {
        report.emplace(*report_path, files_read);
    }
    Reading reading(arguments, input_options_from(arguments));
    result.programs = compare_programs(arguments, reading, job.repetition.runs);
    time_stages(reading, job, result);

    if (report) {
        report->write(bench::to_json(result));
        report->commit();
    }
    if (report_path != "-") {
        OutputFile out("-");
        out.write(bench::to_text(result));
        out.commit();
    }
    return status_of(result);
}

const Registration bench_registration{{
    .name = "bench",
    .summary = "Time the codec on a recording, and other decoders beside it",
    .operands = "INPUT...",
    .examples = "  northmark bench traffic.pcap\n"
                "  northmark bench traffic.pcap --against 'tshark -r {} -q -z expert'\n"
                "  northmark bench traffic.ast --against 'decoder --json {}' --adapter auto\n"
                "  northmark bench traffic.pcap --report json=before.json\n"
                "  northmark bench traffic.pcap --baseline before.json --tolerance 15\n",
    .declare_options = declare_bench_options,
    .run = run_bench,
}};

}  // namespace
}  // namespace northmark::cli
