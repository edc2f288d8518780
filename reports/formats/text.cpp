#include "reports/formats/text.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "reports/formats/escape.hpp"
#include "reports/formats/evaluation_tables.hpp"
#include "reports/formats/phrases.hpp"
#include "reports/formats/tables.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

/// The parameters of an ANSI "select graphic rendition" sequence.
namespace ink {
constexpr std::string_view bold = "1";
constexpr std::string_view faint = "2";
constexpr std::string_view red = "1;31";
constexpr std::string_view green = "1;32";
constexpr std::string_view yellow = "1;33";
constexpr std::string_view magenta = "1;35";
}  // namespace ink

std::string_view ink_for(Verdict verdict) {
    constexpr std::array inks{ink::green, ink::red, ink::magenta};
    return inks[static_cast<std::size_t>(verdict)];
}

std::string_view ink_for(TestOutcome outcome) {
    constexpr std::array inks{ink::faint, ink::green, ink::red, ink::magenta};
    return inks[static_cast<std::size_t>(outcome)];
}

std::string_view ink_for(const ListedFinding& finding) {
    if (finding.disposition != Disposition::counting) {
        return ink::bold;
    }
    return finding.severity == Severity::error ? ink::red : ink::yellow;
}

class TextWriter {
public:
    explicit TextWriter(Coloring coloring) : coloring_(coloring) {}

    [[nodiscard]] std::string take() { return std::move(text_); }

    void write(const Report& report) {
        if (report.check) {
            write(*report.check);
        }
        for (const EvaluationResult& evaluation : report.evaluations) {
            write(evaluation);
        }
        if (report.run) {
            for (const ScenarioResult& scenario : report.run->scenarios) {
                write(scenario);
            }
            paragraph();
            line(reports_detail::scope_of(*report.run));
        }
        paragraph();
        const Verdict verdict = conclude(report).verdict;
        const std::string_view word = reports_detail::headline_word(verdict);
        std::string lead = paint(ink_for(verdict), word) + ": ";
        for (const std::string& reason : reports_detail::verdict_reasons(report)) {
            line(lead + terminal_safe(reason));
            lead.assign(word.size() + 2, ' ');
        }
    }

    void write(const ListedFinding& finding) {
        std::string title = fmt::format("{} {}", name_of(finding.severity), finding.rule);
        if (finding.disposition != Disposition::counting) {
            title += fmt::format(" ({})", name_of(finding.disposition));
        }
        line(paint(ink_for(finding), title) + ": " +
             terminal_safe(reports_detail::title_of(finding)));
        const Indent indent(*this, 2);
        write(reports_detail::details_of(finding));
        write(finding.excerpt, ink_for(finding));
    }

    void write(const ScenarioResult& scenario) {
        const TestOutcome outcome = outcome_of(scenario);
        const std::string aside = "(" + reports_detail::aside_on(scenario) + ")";
        paragraph();
        line(fmt::format("{} {} {}", badge(outcome), paint(ink::bold, scenario.name),
                         paint(ink::faint, aside)));
        const Indent indent(*this, 2);
        for (const ExpectationResult& expectation : scenario.expectations) {
            write(expectation, scenario.file);
        }
        std::vector<reports_detail::LabelledText> details = reports_detail::details_of(scenario);
        if (outcome == TestOutcome::pass) {
            details.clear();
            for (const std::string& note : scenario.notes) {
                details.push_back({"note", note});
            }
        }
        write(details);
    }

    void write(const ExpectationResult& expectation, std::string_view file) {
        std::string title =
            badge(expectation.outcome) + ' ' + terminal_safe(expectation.description);
        if (expectation.outcome <= TestOutcome::pass) {
            const std::string_view observed = expectation.observed;
            const std::string_view first_line = observed.substr(0, observed.find('\n'));
            line(observed.empty() ? title : title + ": " + paint(ink::faint, first_line));
            return;
        }
        line(title);
        const Indent indent(*this, 6);
        write(reports_detail::details_of(expectation, file));
        if (expectation.evaluation) {
            write(reports_detail::performance_table(*expectation.evaluation));
            paragraph();
        }
        if (expectation.check) {
            write_findings(*expectation.check);
            write_notes(*expectation.check);
            paragraph();
        }
    }

    void write(ReportTable table) {
        if (table.rows.empty()) {
            return;
        }
        auto& titles = *table.rows.emplace(table.rows.begin());
        for (const auto& column : table.columns) {
            titles.emplace_back(column.title);
        }
        for (std::vector<std::string>& row : table.rows) {
            for (std::string& cell : row) {
                cell = terminal_safe(reports_detail::clipped(cell));
            }
        }
        std::vector<std::string> lines = aligned_lines(table.rows, table.columns);
        lines.front() = paint(ink::faint, lines.front());
        paragraph();
        const Indent indent(*this, 2);
        for (const std::string& text : lines) {
            line(text);
        }
        if (table.left_out > 0) {
            line(reports_detail::more_in_json(table.left_out));
        }
    }

private:
    static constexpr std::size_t max_rows = 40;
    static constexpr std::size_t label_width = 9;

    /// Indents the lines that are written while it lives.
    class Indent {
    public:
        Indent(TextWriter& writer, std::size_t step) : writer_(writer), before_(writer.indent_) {
            writer_.indent_ += step;
        }
        Indent(const Indent&) = delete;
        Indent& operator=(const Indent&) = delete;
        ~Indent() { writer_.indent_ = before_; }

    private:
        TextWriter& writer_;
        std::size_t before_;
    };

    /// Takes text that is already safe.
    void line(std::string_view safe) {
        text_.append(indent_, ' ');
        text_ += safe.substr(0, safe.find_last_not_of(' ') + 1);
        text_ += '\n';
    }

    void paragraph() {
        if (!text_.empty() && !text_.ends_with("\n\n")) {
            text_ += '\n';
        }
    }

    [[nodiscard]] std::string paint(std::string_view ink, std::string_view text) const {
        const std::string safe = terminal_safe(text);
        return coloring_ == Coloring::ansi ? fmt::format("\x1b[{}m{}\x1b[0m", ink, safe) : safe;
    }

    [[nodiscard]] std::string badge(TestOutcome outcome) const {
        return paint(ink_for(outcome),
                     fmt::format("{:<5}", reports_detail::headline_word(outcome)));
    }

    void labelled(std::string_view label, std::string_view safe) {
        line(fmt::format("{} {}", paint(ink::faint, fmt::format("{:<{}}", label, label_width)),
                         safe));
    }

    void write(const std::vector<reports_detail::LabelledText>& details) {
        for (const auto& [label, text] : details) {
            labelled(label, terminal_safe(text));
        }
    }

    void write(const HexExcerpt& excerpt, std::string_view marking) {
        if (excerpt.octets.empty()) {
            return;
        }
        std::string octets = fmt::format("{}:", excerpt.offset);
        std::string marks(octets.size(), ' ');
        for (std::size_t index = 0; index < excerpt.octets.size(); ++index) {
            const std::string digits = to_hex({&excerpt.octets[index], 1});
            octets += ' ' + (excerpt.is_marked(index) ? paint(marking, digits) : digits);
            marks += ' ' + (excerpt.is_marked(index) ? paint(marking, "^^") : "  ");
        }
        if (excerpt.first_marked == excerpt.octets.size()) {
            marks += ' ' + paint(marking, "^ the data ends here");
        }
        labelled("octets", octets);
        if (marks.find('^') != std::string::npos) {
            labelled("", marks);
        }
    }

    void write_findings(const CheckResult& check) {
        write(reports_detail::finding_table(check, max_rows));
        for (const ListedFinding* finding : reports_detail::worst_first(check)) {
            paragraph();
            write(*finding);
        }
        const std::uint64_t all =
            total_of(check, Severity::error).total() + total_of(check, Severity::warning).total();
        if (all > check.findings.size()) {
            paragraph();
            line(fmt::format("Listed {} of {}; --max-findings sets how many for each rule.",
                             with_commas(check.findings.size()), counted(all, "finding")));
        }
    }

    void write_notes(const CheckResult& check) {
        paragraph();
        for (const std::string& note : reports_detail::notes_of(check)) {
            line(paint(ink::bold, "note") + ": " + terminal_safe(note));
        }
    }

    void write(const EvaluationResult& evaluation) {
        constexpr std::size_t most_zones = 6;
        constexpr std::size_t most_targets = 5;
        paragraph();
        line("Evaluated " + terminal_safe(reports_detail::scope_of(evaluation)));
        write(reports_detail::figure_table(evaluation, most_zones));
        write(reports_detail::target_table(evaluation, most_targets));
        write(reports_detail::performance_table(evaluation));
        paragraph();
        for (const std::string& sentence : evaluation.method) {
            line("method: " + terminal_safe(sentence));
        }
        for (const std::string& note : evaluation.notes) {
            line("note: " + terminal_safe(note));
        }
    }

    void write(const CheckResult& check) {
        line(paint(ink::bold, "Checked " + reports_detail::scope_of(check)));
        write(reports_detail::source_table(check, max_rows));
        write(reports_detail::coverage_table(check, max_rows));
        if (!check.requirements.empty()) {
            paragraph();
            line("  " + reports_detail::requirement_summary(check));
        }
        write(reports_detail::set_aside_table(check, max_rows));
        write_findings(check);
        write_notes(check);
    }

    Coloring coloring_;
    std::size_t indent_ = 0;
    std::string text_;
};

template <typename... Parts>
std::string written_as_text(Coloring coloring, const Parts&... parts) {
    TextWriter writer(coloring);
    writer.write(parts...);
    return writer.take();
}

}  // namespace

std::string to_text(const Report& report, Coloring coloring) {
    return written_as_text(coloring, report);
}

std::string to_text(const ReportTable& table) {
    return written_as_text(Coloring::plain, table);
}

std::string to_text(const ListedFinding& finding) {
    return written_as_text(Coloring::plain, finding);
}

std::string to_text(const ScenarioResult& scenario) {
    return written_as_text(Coloring::plain, scenario);
}

std::string to_text(const ExpectationResult& expectation, std::string_view file) {
    return written_as_text(Coloring::plain, expectation, file);
}

}  // namespace northmark
