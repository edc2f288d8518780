#include "reports/formats/tables.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include <fmt/format.h>

#include "reports/formats/phrases.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"
#include "reports/model/wording.hpp"

namespace northmark::reports_detail {
namespace {

constexpr bool numbers = true;

ReportTable trimmed(ReportTable table, std::size_t max_rows) {
    if (table.rows.size() > max_rows) {
        table.left_out = table.rows.size() - max_rows;
        table.rows.resize(max_rows);
    }
    for (auto column = std::ssize(table.columns) - 1; column >= 0; --column) {
        const auto is_blank = [&](const auto& row) { return row.begin()[column].empty(); };
        if (std::ranges::all_of(table.rows, is_blank)) {
            table.columns.erase(table.columns.begin() + column);
            for (std::vector<std::string>& row : table.rows) {
                row.erase(row.begin() + column);
            }
        }
    }
    return table;
}

template <typename Entry, typename Key>
std::vector<const Entry*> ordered_by(const std::vector<Entry>& entries, Key key) {
    std::vector<const Entry*> ordered;
    ordered.reserve(entries.size());
    for (const Entry& entry : entries) {
        ordered.push_back(&entry);
    }
    std::ranges::stable_sort(ordered, {}, [&](const Entry* entry) { return key(*entry); });
    return ordered;
}

std::string edition_text(const CheckedSource& source) {
    if (!source.edition) {
        return "no definition, " + counted(source.blocks, "block");
    }
    if (source.basis == EditionBasis::sole) {
        return to_string(*source.edition);
    }
    return fmt::format("{} ({})", to_string(*source.edition), name_of(source.basis));
}

std::string editions_text(const std::vector<Version>& editions) {
    std::string text;
    for (const Version edition : editions) {
        text += (text.empty() ? "" : ", ") + to_string(edition);
    }
    return text;
}

std::string remark_on(const FindingGroup& group) {
    const std::string text = excused(group.counts);
    return group.waiver_reason.empty() ? text : fmt::format("{}: {}", text, group.waiver_reason);
}

std::string fraction_text(CoverageTotal total) {
    return total.all == 0 ? "" : fmt::format("{}/{}", total.seen, total.all);
}

}  // namespace

ReportTable source_table(const CheckResult& check, std::size_t max_rows) {
    using Key = std::tuple<std::optional<Category>, std::optional<Source>, Severity>;
    std::map<Key, std::uint64_t> found;
    for (const FindingGroup& group : check.groups) {
        found[{group.category, group.source, group.severity}] += group.counts.counting;
    }
    ReportTable table{{{"Category"},
                       {"Source"},
                       {"Edition"},
                       {"Records", numbers},
                       {"Errors", numbers},
                       {"Warnings", numbers},
                       {"Also fit"}}};
    const auto key = [](const CheckedSource& one) { return std::tuple(one.category, one.source); };
    for (const CheckedSource* source : ordered_by(check.sources, key)) {
        table.rows.push_back(
            {to_string(source->category), source->source ? to_string(*source->source) : "-",
             edition_text(*source), with_commas(source->records),
             with_commas(found[{source->category, source->source, Severity::error}]),
             with_commas(found[{source->category, source->source, Severity::warning}]),
             editions_text(source->also_fit)});
    }
    return trimmed(std::move(table), max_rows);
}

ReportTable finding_table(const CheckResult& check, std::size_t max_rows) {
    ReportTable table{{{"Severity"},
                       {"Rule"},
                       {"Count", numbers},
                       {"Source"},
                       {"Path"},
                       {"Requirement"},
                       {"Of which"}}};
    const auto key = [](const FindingGroup& group) {
        return std::tuple(group.counts.counting == 0, group.severity != Severity::error,
                          std::string_view(group.rule), group.category, group.source,
                          std::string_view(group.path));
    };
    for (const FindingGroup* group : ordered_by(check.groups, key)) {
        table.rows.push_back({std::string(name_of(group->severity)), group->rule,
                              with_commas(group->counts.total()),
                              sender_name(group->category, group->source), group->path,
                              group->requirement.value_or(""), remark_on(*group)});
    }
    return trimmed(std::move(table), max_rows);
}

ReportTable set_aside_table(const CheckResult& check, std::size_t max_rows) {
    ReportTable table{{{"Not checked"}, {"Packets", numbers}, {"Why"}}};
    for (const SetAsideTraffic& traffic : check.set_aside) {
        table.rows.push_back({traffic.what, with_commas(traffic.packets), traffic.reason});
    }
    return trimmed(std::move(table), max_rows);
}

ReportTable coverage_table(const CheckResult& check, std::size_t max_rows) {
    ReportTable table{{{"UAP"},
                       {"Coverage", numbers},
                       {"Message types", numbers},
                       {"Items", numbers},
                       {"Extensions", numbers},
                       {"Subfields", numbers}}};
    const auto key = [](const EditionCoverage& one) {
        return std::tuple(one.category, one.edition);
    };
    for (const EditionCoverage* coverage : ordered_by(check.coverage, key)) {
        table.rows.push_back({to_string(coverage->category) + ' ' + to_string(coverage->edition),
                              percentage(total_of(*coverage).percent()),
                              fraction_text(total_of(*coverage, CoverageKind::message_type)),
                              fraction_text(total_of(*coverage, CoverageKind::item)),
                              fraction_text(total_of(*coverage, CoverageKind::extension)),
                              fraction_text(total_of(*coverage, CoverageKind::subfield))});
    }
    return trimmed(std::move(table), max_rows);
}

ReportTable requirement_table(const CheckResult& check, std::size_t max_rows) {
    ReportTable table{{{"Requirement"},
                       {"Result"},
                       {"Applied to", numbers},
                       {"Broken by", numbers},
                       {"Strength"},
                       {"Clause"},
                       {"Text"}}};
    const auto key = [](const RequirementUse& one) {
        return std::pair(one.broken == 0, one.applied == 0);
    };
    for (const RequirementUse* one : ordered_by(check.requirements, key)) {
        const char* result = one->applied == 0 ? "not exercised" : "met";
        table.rows.push_back({one->id, one->broken > 0 ? "broken" : result,
                              with_commas(one->applied), with_commas(one->broken), one->strength,
                              one->document + ", " + one->clause, one->text});
    }
    return trimmed(std::move(table), max_rows);
}

ReportTable input_table(const CheckResult& check, std::size_t max_rows) {
    ReportTable table{{{"Input"}, {"Container"}, {"Packets", numbers}, {"Records", numbers}}};
    for (const CheckedInput& input : check.inputs) {
        table.rows.push_back(
            {input.name, input.container, with_commas(input.packets), with_commas(input.records)});
    }
    return trimmed(std::move(table), max_rows);
}

ReportTable scenario_table(const RunResult& run, std::size_t max_rows) {
    ReportTable table{
        {{"Outcome"}, {"Scenario"}, {"Expectations met", numbers}, {"Time", numbers}, {"Tags"}}};
    for (const ScenarioResult* scenario : worst_first(run)) {
        const auto met = std::ranges::count(scenario->expectations, TestOutcome::pass,
                                            &ExpectationResult::outcome);
        table.rows.push_back({std::string(headline_word(outcome_of(*scenario))), scenario->name,
                              fmt::format("{}/{}", met, scenario->expectations.size()),
                              seconds_text(scenario->duration),
                              fmt::format("{}", fmt::join(scenario->tags, ", "))});
    }
    return trimmed(std::move(table), max_rows);
}

std::vector<const ScenarioResult*> worst_first(const RunResult& run) {
    return ordered_by(run.scenarios, [](const ScenarioResult& scenario) {
        return -static_cast<int>(outcome_of(scenario));
    });
}

std::string more_in_json(std::size_t count) {
    return fmt::format("and {} more in the JSON report", with_commas(count));
}

}  // namespace northmark::reports_detail
