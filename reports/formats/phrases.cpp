#include "reports/formats/phrases.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "northmark/codec/fault.hpp"
#include "reports/model/totals.hpp"
#include "reports/model/wording.hpp"

namespace northmark::reports_detail {
namespace {

struct CountedWord {
    std::uint64_t count;
    std::string_view word;
};

/// "2 passed, 1 failed", without the zeros.
std::string nonzero_list(std::initializer_list<CountedWord> entries) {
    std::vector<std::string> parts;
    for (const auto& [count, word] : entries) {
        if (count > 0) {
            parts.push_back(fmt::format("{} {}", with_commas(count), word));
        }
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::string shard_suffix(const std::vector<Shard>& shards) {
    if (shards.size() == 1) {
        return ", shard " + to_string(shards.front());
    }
    return shards.empty() ? "" : ", " + counted(shards.size(), "shard");
}

std::string why_it_passes(const CheckResult& check) {
    FindingCounts counts = total_of(check, Severity::warning);
    const std::uint64_t warnings = counts.counting;
    counts += total_of(check, Severity::error);
    std::string text = counted(check.records, "record") + " checked, no error";
    if (warnings > 0) {
        text += ", " + counted(warnings, "warning");
    }
    const std::string others = excused(counts);
    return others.empty() ? text : fmt::format("{} ({})", text, others);
}

/// Empty if nothing that may be ASTERIX went unchecked.
std::string what_was_not_checked(const CheckResult& check) {
    std::uint64_t blocks = 0;
    for (const CheckedSource& source : check.sources) {
        blocks += source.edition ? 0 : source.blocks;
    }
    std::uint64_t unread = 0;
    std::uint64_t excluded = 0;
    for (const SetAsideTraffic& traffic : check.set_aside) {
        unread += traffic.reason.starts_with("not recognised") || traffic.reason == "cannot be read"
                      ? traffic.packets
                      : 0;
        excluded += traffic.reason.starts_with("excluded by") ? traffic.packets : 0;
    }
    std::vector<std::string> parts;
    if (blocks != 0) {
        parts.push_back(fmt::format("{} of {} without a definition", with_commas(blocks),
                                    counted(check.blocks, "block")));
    }
    if (unread != 0) {
        parts.push_back(counted(unread, "packet") + " of an unknown kind");
    }
    if (excluded != 0) {
        parts.push_back(counted(excluded, "packet") + " excluded by --port or --filter");
    }
    return parts.empty() ? "" : fmt::format("not checked: {}", fmt::join(parts, ", "));
}

/// Adds an entry for each line of `text`, with the label on the first.
void add_lines(std::vector<LabelledText>& details, std::string_view label, std::string_view text) {
    while (!text.empty()) {
        const std::size_t end = std::min(text.find('\n'), text.size());
        details.push_back({std::string(label), std::string(text.substr(0, end))});
        text.remove_prefix(std::min(end + 1, text.size()));
        label = "";
    }
}

std::string place_of(const ListedFinding& finding) {
    std::vector<std::string> parts{finding.input};
    if (finding.packet) {
        parts.push_back(fmt::format("packet {}", *finding.packet));
    }
    if (finding.offset) {
        parts.push_back(fmt::format("offset {}", *finding.offset));
    }
    if (finding.time) {
        parts.push_back(clock_text(*finding.time));
    }
    parts.push_back(sender_name(finding.category, finding.source));
    std::erase(parts, "");
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::string ending_of(const SystemSummary& system) {
    std::string text = "still running";
    if (system.stopped_by_harness) {
        text = "stopped by Northmark";
    } else if (system.signal) {
        text = fmt::format("ended by signal {}", *system.signal);
    } else if (system.exit_status) {
        text = fmt::format("exit status {}", *system.exit_status);
    }
    if (system.peak_memory_bytes) {
        text += fmt::format(", peak memory {:.1f} MB",
                            static_cast<double>(*system.peak_memory_bytes) / 1e6);
    }
    return text;
}

std::string milliseconds_text(std::chrono::nanoseconds duration) {
    const double milliseconds = std::chrono::duration<double, std::milli>(duration).count();
    return fmt::format("{:.{}f} ms", milliseconds, milliseconds < 10 ? 3 : 1);
}

}  // namespace

std::string_view headline_word(Verdict verdict) {
    constexpr std::array words{"PASS", "FAIL", "ERROR"};
    return words[static_cast<std::size_t>(verdict)];
}

std::string_view headline_word(TestOutcome outcome) {
    constexpr std::array words{"SKIP", "PASS", "FAIL", "ERROR"};
    return words[static_cast<std::size_t>(outcome)];
}

std::vector<std::string> verdict_reasons(const Report& report) {
    std::vector<std::string> reasons;
    std::vector<FailureReason> objections = conclude(report).objections;
    std::ranges::stable_sort(objections, std::greater{}, &FailureReason::verdict);
    reasons.reserve(objections.size());
    for (FailureReason& objection : objections) {
        reasons.push_back(std::move(objection.reason));
    }
    if (objections.empty() && report.check) {
        reasons.push_back(why_it_passes(*report.check));
    }
    for (const EvaluationResult& evaluation : report.evaluations) {
        if (objections.empty()) {
            reasons.push_back(
                counted(evaluation.reports, "report") + " evaluated, " +
                (evaluation.requirements.empty()
                     ? "against no requirement"
                     : counted(evaluation.requirements.size(), "requirement") + " met"));
        }
    }
    if (objections.empty() && report.run) {
        const std::size_t passed = count_scenarios(*report.run, TestOutcome::pass);
        reasons.push_back(counted(passed, "scenario") + " passed");
    }
    if (std::string unchecked = report.check ? what_was_not_checked(*report.check) : "";
        !unchecked.empty()) {
        reasons.push_back(std::move(unchecked));
    }
    return reasons;
}

std::string scope_of(const CheckResult& check) {
    std::string text =
        fmt::format("{} in {}", counted(check.records, "record"), counted(check.blocks, "block"));
    if (check.inputs.size() == 1) {
        const CheckedInput& input = check.inputs.front();
        text += " from " + input.name;
        text += input.container.empty() ? "" : " (" + input.container + ")";
    } else if (!check.inputs.empty()) {
        text += " from " + counted(check.inputs.size(), "input");
    }
    return text + shard_suffix(check.shards);
}

std::string requirement_summary(const CheckResult& check) {
    std::uint64_t broken = 0;
    std::uint64_t idle = 0;
    for (const RequirementUse& requirement : check.requirements) {
        broken += requirement.broken > 0 ? 1 : 0;
        idle += requirement.broken + requirement.applied == 0 ? 1 : 0;
    }
    return fmt::format("{}: {}", counted(check.requirements.size(), "requirement"),
                       nonzero_list({{check.requirements.size() - broken - idle, "met"},
                                     {broken, "broken"},
                                     {idle, "not exercised"}}));
}

std::string scope_of(const RunResult& run) {
    const std::string outcomes =
        nonzero_list({{count_scenarios(run, TestOutcome::pass), "passed"},
                      {count_scenarios(run, TestOutcome::fail), "failed"},
                      {count_scenarios(run, TestOutcome::error), "could not be run"},
                      {count_scenarios(run, TestOutcome::skipped), "skipped"}});
    return fmt::format("{}{}{}{}", counted(run.scenarios.size(), "scenario"),
                       shard_suffix(run.shards), outcomes.empty() ? "" : ": ", outcomes);
}

std::string sender_name(std::optional<Category> category, std::optional<Source> source) {
    const std::string first = category ? to_string(*category) : "";
    const std::string second = source ? to_string(*source) : "";
    return first + (category && source ? " " : "") + second;
}

std::string excused(const FindingCounts& counts) {
    return nonzero_list(
        {{counts.waived, "waived"}, {counts.tolerated, "tolerated"}, {counts.known, "known"}});
}

std::vector<std::string> notes_of(const CheckResult& check) {
    std::vector<std::string> notes = check.notes;
    for (const WaiverUse& waiver : check.waivers) {
        if (waiver.findings == 0) {
            notes.push_back("Unused waiver: " + waiver.name);
        }
    }
    for (const AllowanceUse& allowance : exceeded_allowances(check)) {
        if (!fails(check, allowance.severity, {.counting = allowance.findings})) {
            notes.push_back(
                fmt::format("More warnings than are allowed by {}; they fail only under --strict",
                            allowance.name));
        }
    }
    std::set<std::string> flags;
    for (const CheckedSource& source : check.sources) {
        if (source.basis == EditionBasis::detected && !source.pin_flag.empty()) {
            flags.insert(source.pin_flag);
        }
    }
    if (!flags.empty()) {
        notes.push_back(fmt::format("To pin what was detected: {}", fmt::join(flags, " ")));
    }
    return notes;
}

std::vector<const ListedFinding*> worst_first(const CheckResult& check) {
    std::vector<const ListedFinding*> findings;
    findings.reserve(check.findings.size());
    for (const ListedFinding& finding : check.findings) {
        findings.push_back(&finding);
    }
    std::ranges::stable_sort(findings, {}, [](const ListedFinding* finding) {
        return std::tuple(finding->disposition != Disposition::counting,
                          finding->severity != Severity::error);
    });
    return findings;
}

std::string_view title_of(const ListedFinding& finding) {
    const std::span<const RuleInfo> rules = record_rules();
    const auto rule = std::ranges::find(rules, finding.rule, &RuleInfo::id);
    const Explanation details{finding.expected, finding.found};
    if (rule == rules.end() || finding.message != details.message()) {
        return finding.message;
    }
    return rule->meaning;
}

std::vector<LabelledText> details_of(const ListedFinding& finding) {
    std::vector<LabelledText> details{{"at", place_of(finding)},
                                      {"path", finding.path},
                                      {"breaks", finding.requirement.value_or("")},
                                      {"expected", finding.expected},
                                      {"found", finding.found}};
    std::erase_if(details, [](const LabelledText& detail) { return detail.text.empty(); });
    return details;
}

std::vector<LabelledText> details_of(const ExpectationResult& expectation, std::string_view file) {
    std::vector<LabelledText> details;
    if (expectation.line > 0) {
        details.push_back({"at", fmt::format("{}:{}", file, expectation.line)});
    }
    add_lines(details, "expected", expectation.expected);
    add_lines(details, "observed", expectation.observed);
    add_lines(details, "nearest", expectation.nearest_record);
    if (expectation.latency && expectation.latency->count > 0) {
        details.push_back({"latency", percentiles_of(*expectation.latency)});
    }
    return details;
}

std::vector<LabelledText> details_of(const ScenarioResult& scenario) {
    std::vector<LabelledText> details;
    add_lines(details, "error", scenario.error);
    add_lines(details, "failure", scenario.failure);
    add_lines(details, "skipped", scenario.skip_reason);
    for (const SystemSummary& system : scenario.systems.value_or(
             scenario.system ? std::vector{*scenario.system} : std::vector<SystemSummary>{})) {
        details.push_back({"system", (system.name ? *system.name + ": " : "") + ending_of(system)});
        std::string_view label = "stderr";
        for (const std::string& line : system.stderr_tail) {
            details.push_back({std::string(std::exchange(label, "")), line});
        }
    }
    if (scenario.seed) {
        details.push_back({"seed", std::to_string(*scenario.seed)});
    }
    add_lines(details, "artefacts", scenario.artefacts);
    for (const std::string& note : scenario.notes) {
        add_lines(details, "note", note);
    }
    return details;
}

std::string aside_on(const ScenarioResult& scenario) {
    return (scenario.file.empty() ? "" : scenario.file + ", ") + seconds_text(scenario.duration);
}

std::string percentiles_of(const LatencySummary& latency) {
    return fmt::format("p50 {}, p90 {}, p99 {}, max {} over {}", milliseconds_text(latency.p50),
                       milliseconds_text(latency.p90), milliseconds_text(latency.p99),
                       milliseconds_text(latency.max), counted(latency.count, "record"));
}

std::string clock_text(ReportTime time) {
    const auto milliseconds = std::chrono::floor<std::chrono::milliseconds>(time);
    const auto day = std::chrono::floor<std::chrono::days>(milliseconds);
    const std::chrono::hh_mm_ss clock(milliseconds - day);
    std::string text =
        fmt::format("{:02}:{:02}:{:02}.{:03}", clock.hours().count(), clock.minutes().count(),
                    clock.seconds().count(), clock.subseconds().count());
    const std::chrono::year_month_day date(day);
    // Times of day run on from 1970-01-01 over each midnight.
    if (date.year() <= std::chrono::year(1970)) {
        return text;
    }
    return fmt::format("{}-{:02}-{:02} {}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                       text);
}

std::string seconds_text(std::chrono::nanoseconds duration) {
    return fmt::format("{:.2f} s", std::chrono::duration<double>(duration).count());
}

std::string clipped(std::string_view text) {
    constexpr std::size_t longest = 600;
    return text.size() <= longest ? std::string(text)
                                  : std::string(text.substr(0, longest)) + "...";
}

}  // namespace northmark::reports_detail
