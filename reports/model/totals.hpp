#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "reports/model/check_result.hpp"

namespace northmark {

struct RuleTotal {
    std::string rule;
    /// The worst among its findings that count, or among all of them if none does.
    Severity severity = Severity::warning;
    FindingCounts counts;
};

/// Errors first, then by rule id.
[[nodiscard]] std::vector<RuleTotal> totals_by_rule(const CheckResult& check);

struct CategoryTotal {
    std::optional<Version> edition;  ///< That of the source with the most records.
    std::uint64_t blocks = 0;
    std::uint64_t records = 0;
};

[[nodiscard]] std::map<Category, CategoryTotal> totals_by_category(const CheckResult& check);

[[nodiscard]] FindingCounts total_of(const CheckResult& check, Severity severity);

struct CoverageTotal {
    std::size_t seen = 0;
    std::size_t all = 0;

    [[nodiscard]] double percent() const;
};

/// Of the points of one kind, or of all.
[[nodiscard]] CoverageTotal total_of(const EditionCoverage& coverage,
                                     std::optional<CoverageKind> kind = std::nullopt);

}  // namespace northmark
