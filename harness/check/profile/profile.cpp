#include "harness/check/profile/profile.hpp"

#include <algorithm>

namespace northmark {

bool RulePattern::matches(std::string_view rule, const Requirement* requirement) const {
    if (requirement != nullptr && requirement->id == text) {
        return true;
    }
    return is_family() ? rule.starts_with(std::string_view(text).substr(0, text.size() - 1))
                       : rule == text;
}

bool FindingScope::covers_sender(std::optional<Category> of_category,
                                 std::optional<Source> source) const {
    return (!category || category == of_category) &&
           (sources.empty() || (source && std::ranges::count(sources, *source) != 0));
}

bool FindingScope::covers_path(std::string_view field_path) const {
    return path.empty() || lies_under(field_path, path);
}

bool Profile::allows(Category category) const {
    return categories.empty() || std::ranges::count(categories, category) != 0;
}

bool Profile::allows(Category category, Source source) const {
    return sources.empty() || std::ranges::any_of(sources, [&](const AllowedSource& allowed) {
               return allowed.source == source && allowed.category.value_or(category) == category;
           });
}

std::optional<Severity> Profile::severity_of(std::string_view rule, Severity usual,
                                             const Requirement* requirement) const {
    std::optional<Severity> severity = usual;
    int best_rank = 0;
    for (const SeverityChange& change : severities) {
        const int rank = change.rule.is_family() ? 1 : (change.rule.text == rule ? 2 : 3);
        if (change.rule.matches(rule, requirement) &&
            (rank > best_rank || (rank == 1 && best_rank == 1))) {
            severity = change.severity;
            best_rank = rank;
        }
    }
    return severity;
}

bool Profile::asks_for(const Requirement& requirement) const {
    return std::ranges::any_of(severities, [&](const SeverityChange& change) {
        return change.rule.text == requirement.id && change.severity;
    });
}

}  // namespace northmark
