#include "reports/model/totals.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace northmark {

std::vector<RuleTotal> totals_by_rule(const CheckResult& check) {
    struct BySeverity {
        FindingCounts errors;
        FindingCounts warnings;
    };
    std::map<std::string, BySeverity> rules;
    for (const FindingGroup& group : check.groups) {
        BySeverity& rule = rules[group.rule];
        (group.severity == Severity::error ? rule.errors : rule.warnings) += group.counts;
    }
    std::vector<RuleTotal> totals;
    for (auto& [rule, found] : rules) {
        const bool is_error =
            found.errors.counting > 0 || (found.errors.total() > 0 && found.warnings.counting == 0);
        totals.push_back({rule, is_error ? Severity::error : Severity::warning, found.errors});
        totals.back().counts += found.warnings;
    }
    std::ranges::stable_sort(totals, std::greater{}, &RuleTotal::severity);
    return totals;
}

std::map<Category, CategoryTotal> totals_by_category(const CheckResult& check) {
    std::map<Category, CategoryTotal> totals;
    std::map<Category, std::uint64_t> busiest;
    for (const CheckedSource& source : check.sources) {
        CategoryTotal& total = totals[source.category];
        total.blocks += source.blocks;
        total.records += source.records;
        if (source.edition && (!total.edition || source.records > busiest[source.category])) {
            total.edition = source.edition;
            busiest[source.category] = source.records;
        }
    }
    return totals;
}

FindingCounts total_of(const CheckResult& check, Severity severity) {
    FindingCounts total;
    for (const FindingGroup& group : check.groups) {
        if (group.severity == severity) {
            total += group.counts;
        }
    }
    return total;
}

double CoverageTotal::percent() const {
    return all == 0 ? 0 : 100 * static_cast<double>(seen) / static_cast<double>(all);
}

CoverageTotal total_of(const EditionCoverage& coverage, std::optional<CoverageKind> kind) {
    CoverageTotal total;
    for (const CoveragePoint& point : coverage.points) {
        if (!kind || point.kind == *kind) {
            ++total.all;
            total.seen += point.seen ? 1 : 0;
        }
    }
    return total;
}

}  // namespace northmark
