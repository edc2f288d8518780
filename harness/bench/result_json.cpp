// The JSON report of a benchmark, written, and read back as a baseline.
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "harness/bench/baseline.hpp"
#include "harness/support/error.hpp"
#include "reports/formats/escape.hpp"
#include "reports/model/wording.hpp"

namespace northmark::bench {
namespace {

using Json = nlohmann::ordered_json;

constexpr int bench_format = 1;

Json figures_of(Amount amount, const Timing& timing) {
    const double seconds = timing.median.count();
    return {{"records", amount.records},
            {"seconds", seconds},
            {"fastest_seconds", timing.fastest.count()},
            {"slowest_seconds", timing.slowest.count()},
            {"records_per_second", static_cast<double>(amount.records) / seconds},
            {"octets_per_second", static_cast<double>(amount.octets) / seconds}};
}

Json program_json(const ProgramResult& program, Amount amount) {
    Json json{{"command", valid_utf8(program.name)}};
    if (program.timing) {
        json.update(figures_of(amount, *program.timing));
        json["peak_memory_bytes"] = program.peak_memory_bytes;
        json["output_octets"] = program.output_octets;
        for (const std::string& line : program.last_errors) {
            json["stderr_end"].push_back(valid_utf8(line));
        }
        if (program.start_up) {
            json["start_up_seconds"] = program.start_up->count();
        }
    } else {
        json["failure"] = valid_utf8(program.failure);
    }
    if (!program.verification.empty()) {
        json["values_agree"] = !program.is_wrong;
        json["verification"] = valid_utf8(program.verification);
    }
    return json;
}

}  // namespace

std::string to_json(const BenchResult& result) {
    Json json{{"format", bench_format},
              {"kind", "bench"},
              {"records", result.held.records},
              {"octets", result.held.octets},
              {"blocks_left_out", result.blocks_left_out}};
    for (const StageResult& stage : result.stages) {
        Json& figures = json["stages"][std::string(to_string(stage.stage))];
        figures = figures_of(stage.amount, stage.timing);
        if (stage.baseline_rate) {
            figures["change_percent"] = stage.change();
            figures["regressed"] = result.has_regressed(stage);
        }
    }
    json["programs"] = Json::array();
    for (const ProgramResult& program : result.programs) {
        json["programs"].push_back(program_json(program, result.whole));
    }
    return json.dump(2) + '\n';
}

BenchBaseline::BenchBaseline(std::string_view json, std::string file) : file_(std::move(file)) {
    try {
        const Json report = Json::parse(json);
        if (report.value("kind", "") != "bench") {
            throw Error(fmt::format("{}: this is no report of northmark bench", file_));
        }
        if (const int format = report.at("format").get<int>(); format != bench_format) {
            throw Error(fmt::format("{}: this release reads format {}, not {}", file_, bench_format,
                                    format));
        }
        held_ = {report.at("records").get<std::uint64_t>(),
                 report.at("octets").get<std::uint64_t>()};
        for (const auto& [stage, figures] : report.at("stages").items()) {
            rates_[stage] = figures.at("records_per_second").get<double>();
        }
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        throw Error(fmt::format("{}: {}", file_, cause.substr(cause.find(' ') + 1)));
    }
}

void BenchBaseline::require_same_data(Amount held) const {
    if (held != held_) {
        throw Error(fmt::format("{} was taken on other data: {} in {}, not {} in {}", file_,
                                counted(held_.records, "record"), counted(held_.octets, "octet"),
                                with_commas(held.records), with_commas(held.octets)));
    }
}

double BenchBaseline::rate_of(Stage stage) const {
    const auto found = rates_.find(to_string(stage));
    if (found == rates_.end() || found->second <= 0) {
        throw Error(fmt::format("{} has no figure for the stage {}: leave that out with --stage",
                                file_, to_string(stage)));
    }
    return found->second;
}

}  // namespace northmark::bench
