#include <fmt/format.h>

#include "harness/check/profile/profile.hpp"
#include "harness/cli/command.hpp"
#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/origin_options.hpp"
#include "harness/cli/options/report_options.hpp"
#include "harness/evaluate/evaluator.hpp"
#include "harness/evaluate/reference_file.hpp"
#include "harness/io/network/address.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {

namespace {

void declare_evaluate_options(po::options_description& options) {
    auto add = options.add_options();
    add("reference", value("FILE"), "where the targets were: a CSV log or a recording");
    add("reference-where", value("EXPR"),
        "of a recording as the reference, only records that match");
    add("profile", value("FILE"), "origins, zones and requirements on performance (YAML)");
    add("interval", value("TIME"), "how often a target is to be updated (default 1s)");
    declare_origin_option(options);
    declare_report_options(options);
    declare_reading_options(options);
    declare_live_options(options);
}

PerformanceSettings performance_from(const Arguments& arguments, const Profile& profile) {
    PerformanceSettings settings = profile.performance;
    add_origins_from(arguments, settings.origins);
    if (const auto interval = arguments.duration("interval")) {
        if (*interval < std::chrono::milliseconds{1}) {
            throw Error("--interval takes 1ms or more");
        }
        settings.gaps.interval = Seconds(*interval).count();
    }
    if (arguments.has("reference-where") && !arguments.has("reference")) {
        throw Error("--reference-where needs --reference");
    }
    return settings;
}

std::vector<std::string> files_read_by_evaluate(const Arguments& arguments,
                                                const PerformanceSettings& settings) {
    std::vector<std::string> files = arguments.operands();
    std::ranges::copy(arguments.texts("specs"), std::back_inserter(files));
    for (const char* option : {"profile", "reference"}) {
        if (const auto path = arguments.text(option)) {
            files.push_back(*path);
        }
    }
    if (!settings.zones_file.empty()) {
        files.push_back(settings.zones_file);
    }
    return files;
}

ExitStatus run_evaluate(const Arguments& arguments) {
    const Catalog catalog = catalog_from(arguments);
    const auto profile_path = arguments.text("profile");
    const Profile profile = profile_path ? load_profile(*profile_path, catalog) : Profile{};
    const PerformanceSettings settings = performance_from(arguments, profile);
    const ReportOutputs outputs(arguments, files_read_by_evaluate(arguments, settings));

    InputOptions options = input_options_from(arguments);
    options.merge_by_time =
        arguments.operands().size() > 1 && !is_network_address(arguments.operands().front());
    Reading reading(arguments, options, {}, Editions::surveyed_octets, profile.editions);
    std::optional<ReferenceFile> reference;
    if (const auto path = arguments.text("reference")) {
        Selection selection;
        if (const auto where = arguments.text("reference-where")) {
            selection.where.emplace(*where, reading.catalog());
        }
        reference.emplace(*path, reading.catalog(), reading.editions().pins(), settings.origins,
                          std::move(selection));
    }
    ReportReader reader(settings.origins, reference || !settings.zones.empty());
    survey_origins(arguments, reading, reader);
    SelectedPackets selected(reading.packets(), reading.editions(), reading.selection());
    RecordedReports reports(selected, reading.editions(), reader);
    PerformanceEvaluator evaluator(settings, reference ? &reference->reports() : nullptr);
    while (const TargetReport* report = reports.next()) {
        evaluator.take(*report);
    }

    Report report{.evaluations = {evaluator.finish()}};
    EvaluationResult& result = report.evaluations.front();
    result.input = arguments.operands().empty()
                       ? "--hex"
                       : fmt::to_string(fmt::join(arguments.operands(), ", "));
    result.reference = arguments.text("reference").value_or("");
    for (const auto& notes : {reader.notes("input"), edition_warnings(reading.editions().choices()),
                              reference ? reference->notes() : std::vector<std::string>()}) {
        result.notes.insert(result.notes.end(), notes.begin(), notes.end());
    }
    if (conclude_reading(reading.recording()) != ExitStatus::passed) {
        report.errors.push_back("the input lacks data in " +
                                counted(reading.recording().error_count(), "place"));
    }
    return outputs.publish(report);
}

const Registration evaluate_registration({
    .name = "evaluate",
    .summary = "Measure detection, accuracy and identity against a reference",
    .operands = "INPUT...",
    .examples =
        "  northmark evaluate tracks.pcap --reference truth.csv --profile site.yaml\n"
        "  northmark evaluate mlat.ast --reference adsb.ast --origin 0/107=41.297063,2.078447\n"
        "  northmark evaluate radar.pcap --interval 4s --report html=radar.html\n",
    .declare_options = declare_evaluate_options,
    .run = run_evaluate,
});

}  // namespace

}  // namespace northmark::cli
