#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/check/profile/performance.hpp"
#include "harness/check/stream_rules/thresholds.hpp"
#include "harness/records/editions/pin.hpp"
#include "harness/records/selection/expression.hpp"

namespace northmark {

struct YamlNode;

/// A rule id, a family of them such as "stream.*", or the id of a requirement.
struct RulePattern {
    std::string text;

    [[nodiscard]] bool is_family() const { return text.ends_with(".*"); }
    [[nodiscard]] bool matches(std::string_view rule,
                               const Requirement* requirement = nullptr) const;
};

/// What a waiver or a tolerance covers. A part that is left empty covers everything.
struct FindingScope {
    RulePattern rule;
    std::optional<Category> category;
    std::vector<Source> sources;
    std::string path;  ///< It covers the fields below it too.

    [[nodiscard]] bool covers_sender(std::optional<Category> of_category,
                                     std::optional<Source> source) const;
    [[nodiscard]] bool covers_path(std::string_view field_path) const;
};

struct Waiver {
    FindingScope scope;
    std::optional<Expression> where;
    std::string reason;
    std::string name;  ///< Its scope and its place, for reports.
};

struct Tolerance {
    FindingScope scope;
    std::optional<std::uint64_t> max_count;
    std::optional<double> max_rate;  ///< Findings for each record of the senders in its scope.
    std::string name;
};

struct SeverityChange {
    RulePattern rule;
    std::optional<Severity> severity;  ///< Empty switches the rule off.
};

struct AllowedSource {
    std::optional<Category> category;  ///< Empty for every category.
    Source source;
};

/// What the profile asks of one field.
struct FieldConstraint {
    enum class Kind : std::uint8_t { required, forbidden, limited };

    Kind kind = Kind::required;
    FieldPath path;
    std::optional<double> minimum;  ///< Physical values, inclusive.
    std::optional<double> maximum;
    std::vector<double> values;  ///< If any, the only ones allowed.
    std::string place;           ///< "site.yaml:12"
};

/// Constraints on the records of some sources that meet a condition.
struct SiteRule {
    std::vector<Source> sources;  ///< Empty for all.
    std::optional<Expression> where;
    std::vector<FieldConstraint> constraints;
};

/// A site's interface agreement. One that is made empty changes nothing.
/// It points into the catalog that it was read with.
struct Profile {
    static constexpr unsigned format = 1;
    static constexpr std::size_t most_conditional_waivers = 64;

    std::vector<EditionPin> editions;
    std::vector<Category> categories;    ///< If any, the only ones allowed.
    std::vector<AllowedSource> sources;  ///< Likewise.
    std::vector<SiteRule> site_rules;
    std::vector<SeverityChange> severities;
    StreamThresholds thresholds;
    std::vector<Tolerance> tolerances;
    std::vector<Waiver> waivers;
    PerformanceSettings performance;

    [[nodiscard]] bool allows(Category category) const;
    [[nodiscard]] bool allows(Category category, Source source) const;
    /// Empty when the rule is off. A change by requirement wins over one by rule id, and that
    /// over one by family.
    [[nodiscard]] std::optional<Severity> severity_of(
        std::string_view rule, Severity usual, const Requirement* requirement = nullptr) const;
    /// Whether it gives the requirement itself a severity, which turns on one that is on request.
    [[nodiscard]] bool asks_for(const Requirement& requirement) const;
};

/// All three throw `Error` with file, line and caret. `name` is what errors call the file.
[[nodiscard]] Profile load_profile(const std::string& path, const Catalog& catalog);
[[nodiscard]] Profile parse_profile(std::string_view text, std::string name,
                                    const Catalog& catalog);
/// For a profile that is written inside another document.
[[nodiscard]] Profile profile_from(const YamlNode& node, const Catalog& catalog);

}  // namespace northmark
