#include <algorithm>
#include <cmath>
#include <sstream>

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
                       {"Peak MB", true},
                       {"Start-up", true},
                       {"Output", true}}};
    for (const ProgramResult& program : result.programs) {
        if (program.timing) {
            std::vector<std::string>& row = table.rows.emplace_back();
            row = {program.name, fmt::format("{:.4f}", program.timing->median.count())};
            add_rate_cells(result.whole, *program.timing, row);
            row.push_back(fmt::format(
                "{:.1f}", static_cast<double>(program.peak_memory_bytes) / octets_per_megabyte));
            row.push_back(program.start_up ? fmt::format("{:.4f}", program.start_up->count()) : "");
            row.push_back(with_commas(program.output_octets));
        }
    }
    return table;
}

std::string ratios_of(const ProgramResult& other, const BenchResult& result) {
    std::string text;
    for (const ProgramResult& ours : result.programs) {
        if (ours.is_ours && ours.timing) {
            text += fmt::format("  {:.2f} times as long as {}",
                                other.timing->median / ours.timing->median, ours.name);
            if (other.working_time() && ours.working_time()) {
                text += fmt::format(", and {:.2f} times without start-up",
                                    *other.working_time() / *ours.working_time());
            }
            text += '\n';
        }
    }
    return text.empty() ? "" : fmt::format("\n{} takes\n{}", terminal_safe(other.name), text);
}

/// What a reader must know before trusting the program's figure.
std::string cautions_on(const ProgramResult& program) {
    std::string text;
    const std::string name = terminal_safe(program.name);
    if (program.output_octets == 0 && !program.is_ours) {
        text +=
            fmt::format("warning: {} printed nothing, so it may not have decoded anything\n", name);
    }
    if (program.start_up && *program.start_up > program.timing->median / 2) {
        text += fmt::format(
            "warning: {} spends most of its time on start-up; use a longer recording\n", name);
    }
    if (!program.last_errors.empty() && !program.is_ours) {
        text += fmt::format("The stderr of {} ends with\n", name);
        for (const std::string& line : program.last_errors) {
            text += fmt::format("  {}\n", terminal_safe(line));
        }
    }
    return text;
}

std::string verification_of(const ProgramResult& program) {
    std::string text = fmt::format("\n{} prints {} values\n", terminal_safe(program.name),
                                   program.is_wrong ? "wrong" : "the right");
    std::istringstream lines(program.verification);
    for (std::string line; std::getline(lines, line);) {
        text += fmt::format("  {}\n", terminal_safe(line));
    }
    return text;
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
        text += program.verification.empty() ? "" : verification_of(program);
        if (!program.timing) {
            text += fmt::format("\nNo figure for {}: {}\n", terminal_safe(program.name),
                                terminal_safe(program.failure));
        } else {
            text += (program.is_ours ? "" : ratios_of(program, result)) + cautions_on(program);
        }
    }
    return text;
}

}  // namespace northmark::bench
