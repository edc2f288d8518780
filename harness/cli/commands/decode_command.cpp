#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <unistd.h>

#include "harness/cli/fault_log.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/origin_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/evaluate/geojson_tracks.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/values/csv_format.hpp"
#include "harness/values/decoding.hpp"
#include "harness/values/json_format.hpp"
#include "harness/values/text_format.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

void declare_decode_options(po::options_description& options) {
    auto add = options.add_options();
    add("format", value("FORMAT"),
        "text (the default), jsonl, csv, or geojson for tracks on a map");
    add("fields", values("PATHS"), "the columns of csv, with commas: time,I010/042,I010/161/TRK");
    add("mode-s", "add what the Mode S registers say to csv or jsonl; text always has it");
    add("output,o", value("FILE"), "write to FILE instead of stdout");
    add("max-findings", value("N"), "list at most N undecodable blocks for each rule (default 10)");
    declare_origin_option(options);
    declare_threads_option(options);
    declare_reading_options(options);
    declare_live_options(options);
}

std::unique_ptr<RecordFormat> format_from(const Arguments& arguments, const Catalog& catalog) {
    const std::string format =
        arguments.text("format").value_or(arguments.has("fields") ? "csv" : "text");
    if (format == "csv") {
        return std::make_unique<CsvFormat>(arguments.list("fields"), catalog,
                                           arguments.has("mode-s"));
    }
    if (format != "text" && format != "jsonl") {
        throw Error(fmt::format("--format takes text, jsonl, csv or geojson, not '{}'", format));
    }
    if (arguments.has("fields")) {
        throw Error("--fields goes with --format csv");
    }
    if (format == "jsonl") {
        return std::make_unique<JsonFormat>(arguments.has("mode-s"));
    }
    return std::make_unique<TextFormat>();
}

void tell_of_better_editions(const Editions& editions) {
    for (const EditionChoice& choice : editions.choices()) {
        if (!choice.fitting_better.empty()) {
            const EditionPin better{choice.category, choice.source, choice.fitting_better.front()};
            fmt::print(stderr, "hint: {} fits less well than {}: try --edition {}\n",
                       to_string(*choice.edition), to_string(*better.version), to_string(better));
        }
    }
}

void warn_of_impossible_values(const DecodedCounts& counts, const Editions& editions) {
    std::set<const Edition*> told;
    for (const EditionChoice& choice : editions.choices()) {
        const auto found = counts.impossible.find(choice.edition);
        const bool is_guessed =
            !choice.is_pinned && editions.catalog().versions(choice.category).size() > 1;
        if (is_guessed && found != counts.impossible.end() && told.insert(choice.edition).second) {
            fmt::print(stderr,
                       "warning: impossible values in {} under {}, which was detected; 'northmark "
                       "check' lists them\n",
                       counted(found->second, "record"), to_string(*choice.edition));
        }
    }
}

ExitStatus decode_tracks(const Arguments& arguments, Reading& reading, OutputFile& out) {
    if (arguments.has("fields") || arguments.has("mode-s")) {
        throw Error("--fields and --mode-s do not go with --format geojson");
    }
    Origins origins;
    add_origins_from(arguments, origins);
    ReportReader reader(origins, true);
    survey_origins(arguments, reading, reader);
    SelectedPackets selected(reading.packets(), reading.editions(), reading.selection());
    RecordedReports reports(selected, reading.editions(), reader);
    if (write_geojson_tracks(reports, out) == 0) {
        throw Error("there was no target report with a time and a position");
    }
    out.commit();
    const std::vector<std::string> notes = reader.notes("input");
    for (const std::string& note : notes) {
        fmt::print(stderr, "{}\n", note);
    }
    warn_of_editions(reading.editions());
    const ExitStatus status = conclude_reading(reading.recording());
    return notes.empty() ? status : ExitStatus::failed;
}

ExitStatus run_decode(const Arguments& arguments) {
    const std::string output = arguments.text("output").value_or("-");
    InputOptions options = input_options_from(arguments);
    options.progress = output != "-" || ::isatty(STDOUT_FILENO) == 0;
    Reading reading(arguments, options);
    OutputFile out(output, arguments.operands());

    if (arguments.text("format") == "geojson") {
        return decode_tracks(arguments, reading, out);
    }
    if (arguments.has("origin")) {
        throw Error("--origin goes with --format geojson");
    }
    std::vector<std::string> names;
    for (const RecordingInput& input : reading.recording().inputs()) {
        names.push_back(input.name);
    }
    FaultLog log(arguments.count("max-findings").value_or(10));
    bool has_damage = false;
    const auto tell = [&](const Undecoded& undecoded) {
        has_damage = has_damage || undecoded.fault.severity() == Severity::error;
        log.add(undecoded.fault, [&] {
            return fmt::format("{}: packet {}, offset {}: not decoded",
                               names[undecoded.place.input], undecoded.place.packet,
                               undecoded.fault.offset);
        });
    };
    const DecodedCounts counts =
        decode_records(reading.packets(), reading.editions(),
                       {.make_format = [&] { return format_from(arguments, reading.catalog()); },
                        .on_undecoded = tell,
                        .selection = reading.selection(),
                        .threads = threads_from(arguments),
                        .is_live = reading.is_live()},
                       out);
    log.finish();
    if (has_damage) {
        tell_of_better_editions(reading.editions());
    }
    warn_of_editions(reading.editions());
    warn_of_impossible_values(counts, reading.editions());
    has_damage = has_damage ||
                 std::ranges::any_of(reading.editions().choices(), &EditionChoice::does_none_fit);
    const ExitStatus status = conclude_reading(reading.recording());
    if (counts.records == 0 && !has_damage) {
        throw Error("there was no record to decode");
    }
    out.commit();
    return has_damage ? ExitStatus::failed : status;
}

const Registration decode_registration{{
    .name = "decode",
    .summary = "Show the values in a recording or a live feed",
    .operands = "INPUT...",
    .examples = "  northmark decode traffic.pcap\n"
                "  northmark decode --hex 0a000ad0000702001000\n"
                "  northmark decode traffic.pcap --format jsonl --where 'I010/161/TRK == 1'\n"
                "  northmark decode traffic.pcap --format csv --fields time,I010/161,I010/042\n",
    .declare_options = declare_decode_options,
    .run = run_decode,
}};

}  // namespace
}  // namespace northmark::cli
