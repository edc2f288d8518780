#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "harness/bench/result.hpp"
#include "reports/formats/escape.hpp"
#include "reports/formats/text.hpp"
#include "reports/model/wording.hpp"

namespace northmark::bench {
namespace {

constexpr double octets_per_megabyte = 1e6;

/// Records a second, megabytes a second and the spread.
void add_rate_cells(Amount amount, const Timing& timing, std::vector<std::string>& row) {
    const double seconds = timing.median.count();
    const double records = static_cast<double>(amount.records) / seconds;
    const double megabytes = static_cast<double>(amount.octets) / octets_per_megabyte / seconds;
    row.push_back(with_commas(static_cast<std::uint64_t>(std::llround(records))));
    row.push_back(fmt::format("{:.1f}", megabytes));
    row.push_back(fmt::format("{:.1f}%", timing.spread()));
}

ReportTable stage_table(const BenchResult& result) {
    ReportTable table{
        {{"Stage"}, {"Records", true}, {"Records/s", true}, {"MB/s", true}, {"Spread", true}}};
    const bool has_baseline = result.stages.front().baseline_rate.has_value();
    if (has_baseline) {
        table.columns.insert(table.columns.end(), {{"Change", true}, {"Verdict"}});
    }
    for (const StageResult& stage : result.stages) {
        std::vector<std::string>& row = table.rows.emplace_back();
        row = {std::string(to_string(stage.stage)), with_commas(stage.amount.records)};
        add_rate_cells(stage.amount, stage.timing, row);
        if (has_baseline) {
            row.push_back(fmt::format("{:+.1f}%", stage.change()));
            row.emplace_back(result.has_regressed(stage) ? "too slow" : "ok");
        }
    }
    return table;
}

ReportTable program_table(const BenchResult& result) {
    ReportTable table{{{"Whole process"},
                       {"Seconds", true},
                       {"Records/s", true},
                       {"MB/s", true},
                       {"Spread", true},
                       {"Peak MB", true}}};
    for (const ProgramResult& program : result.programs) {
        if (program.timing) {
            std::vector<std::string>& row = table.rows.emplace_back();
            row = {program.name, fmt::format("{:.4f}", program.timing->median.count())};
            add_rate_cells(result.whole, *program.timing, row);
            row.push_back(fmt::format(
                "{:.1f}", static_cast<double>(program.peak_memory_bytes) / octets_per_megabyte));
        }
    }
    return table;
}

std::string ratios_of(const ProgramResult& other, const BenchResult& result) {
    std::string text;
    for (const ProgramResult& ours : result.programs) {
        if (ours.is_ours && ours.timing) {
            text += fmt::format("  {:.2f} times as long as {}\n",
                                other.timing->median / ours.timing->median, ours.name);
        }
    }
    return text.empty() ? "" : fmt::format("\n{} takes\n{}", terminal_safe(other.name), text);
}

std::string heading_of(const BenchResult& result) {
    std::string text = fmt::format("{} in {} of ASTERIX", counted(result.whole.records, "record"),
                                   counted(result.whole.octets, "octet"));
    if (result.held != result.whole) {
        text += fmt::format("; the stages take the first {}", with_commas(result.held.records));
    }
    if (result.blocks_left_out != 0) {
        text += fmt::format("; left out as broken or unknown: {}",
                            counted(result.blocks_left_out, "block"));
    }
    return text + '\n';
}

}  // namespace

std::string to_text(const BenchResult& result) {
    std::string text = heading_of(result) + '\n' + northmark::to_text(stage_table(result));
    if (const ReportTable table = program_table(result); !table.rows.empty()) {
        text += '\n' + northmark::to_text(table);
    }
    for (const ProgramResult& program : result.programs) {
        if (!program.timing) {
            text += fmt::format("\nNo figure for {}: {}\n", terminal_safe(program.name),
                                terminal_safe(program.failure));
        } else if (!program.is_ours) {
            text += ratios_of(program, result);
        }
    }
    return text;
}

}  // namespace northmark::bench
