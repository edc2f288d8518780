#include "reports/formats/markdown.hpp"

#include <array>

#include <fmt/core.h>

#include "reports/formats/escape.hpp"
#include "reports/formats/evaluation_tables.hpp"
#include "reports/formats/phrases.hpp"
#include "reports/formats/tables.hpp"
#include "reports/formats/text.hpp"

namespace northmark {
namespace {

class MarkdownWriter {
public:
    std::string write(const Report& report) && {
        constexpr std::array signs{"✅", "❌", "⚠️"};
        const Verdict verdict = conclude(report).verdict;
        add(fmt::format("## {} Northmark: {}\n", signs[static_cast<std::size_t>(verdict)],
                        reports_detail::headline_word(verdict)));
        write_list(reports_detail::headline_word(verdict), reports_detail::verdict_reasons(report));
        if (report.check) {
            write(*report.check);
        }
        for (const EvaluationResult& evaluation : report.evaluations) {
            write(evaluation);
        }
        if (report.run) {
            write(*report.run);
        }
        return std::move(text_);
    }

private:
    static constexpr std::size_t max_rows = 40;
    static constexpr std::size_t max_details = 10;

    static std::string inline_text(std::string_view text) {
        return markdown_safe(reports_detail::clipped(text));
    }

    /// Adds a block and the empty line after it, if there is room for it.
    void add(const std::string& block) {
        constexpr std::size_t room = 900'000;
        if (text_.size() + block.size() < room) {
            text_ += block + '\n';
        }
    }

    /// The label keeps each entry from the start of a line, where more characters are markup.
    void write_list(std::string_view label, const std::vector<std::string>& entries) {
        std::string list;
        for (std::size_t index = 0; index < entries.size() && index < max_rows; ++index) {
            list += fmt::format("- **{}**: {}\n", label, inline_text(entries[index]));
        }
        if (entries.size() > max_rows) {
            list += fmt::format("- {}\n", reports_detail::more_in_json(entries.size() - max_rows));
        }
        if (!list.empty()) {
            add(list);
        }
    }

    void write_details(std::string_view summary, std::string_view text) {
        constexpr std::size_t longest = 12'000;
        add(fmt::format("<details><summary>{}</summary>\n\n<pre>\n{}{}</pre>\n\n</details>\n",
                        markup_safe(reports_detail::clipped(summary)),
                        markup_safe_lines(text.substr(0, longest)),
                        text.size() > longest ? "..." : ""));
    }

    void write(const ReportTable& table) {
        if (table.rows.empty()) {
            return;
        }
        std::string titles = "|";
        std::string alignments = "|";
        for (const auto& column : table.columns) {
            titles += fmt::format(" {} |", column.title);
            alignments += column.is_number ? "--:|" : "---|";
        }
        std::string block = titles + '\n' + alignments + '\n';
        for (const std::vector<std::string>& row : table.rows) {
            for (const std::string& cell : row) {
                block += fmt::format("| {} ", inline_text(cell));
            }
            block += "|\n";
        }
        add(table.left_out == 0
                ? block
                : block + "\n... " + reports_detail::more_in_json(table.left_out) + ".\n");
    }

    void write_statement(const CheckResult& check, std::string_view title) {
        constexpr std::size_t most_requirements = 500;
        if (!check.requirements.empty()) {
            add(fmt::format("### {}\n\n{}.\n", inline_text(title),
                            reports_detail::requirement_summary(check)));
            write(reports_detail::requirement_table(check, most_requirements));
        }
    }

    void write(const CheckResult& check) {
        add(fmt::format("Checked {}.\n", inline_text(reports_detail::scope_of(check))));
        write(reports_detail::source_table(check, max_rows));
        write(reports_detail::finding_table(check, max_rows));
        const std::vector<const ListedFinding*> findings = reports_detail::worst_first(check);
        std::string text;
        for (std::size_t index = 0; index < findings.size() && index < max_details; ++index) {
            text += (text.empty() ? "" : "\n") + to_text(*findings[index]);
        }
        if (!text.empty()) {
            write_details("The first findings", text);
        }
        write(reports_detail::coverage_table(check, max_rows));
        write_statement(check, "Conformance statement");
        write(reports_detail::set_aside_table(check, max_rows));
        write_list("Note", reports_detail::notes_of(check));
    }

    void write(const EvaluationResult& evaluation) {
        constexpr std::size_t most_zones = 8;
        constexpr std::size_t most_targets = 5;
        write_list("Evaluated", {reports_detail::scope_of(evaluation)});
        write(reports_detail::performance_table(evaluation));
        write(reports_detail::figure_table(evaluation, most_zones));
        write(reports_detail::target_table(evaluation, most_targets));
        write_list("Method", evaluation.method);
        write_list("Note", evaluation.notes);
    }

    void write(const RunResult& run) {
        add(reports_detail::scope_of(run) + ".\n");
        write(reports_detail::scenario_table(run, max_rows));
        std::size_t shown = 0;
        for (const ScenarioResult* scenario : reports_detail::worst_first(run)) {
            const TestOutcome outcome = outcome_of(*scenario);
            if (outcome > TestOutcome::pass && shown++ < max_details) {
                write_details(
                    fmt::format("{}: {}", reports_detail::headline_word(outcome), scenario->name),
                    to_text(*scenario));
            }
        }
        for (const ScenarioResult& scenario : run.scenarios) {
            for (const ExpectationResult& expectation : scenario.expectations) {
                if (expectation.evaluation) {
                    write(*expectation.evaluation);
                }
                if (expectation.check) {
                    write_statement(*expectation.check,
                                    fmt::format("Conformance statement: {}, {}", scenario.name,
                                                expectation.description));
                }
            }
        }
    }

    std::string text_;
};

}  // namespace

std::string to_markdown(const Report& report) {
    return MarkdownWriter().write(report);
}

}  // namespace northmark
