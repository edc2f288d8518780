#include "harness/check/profile/profile.hpp"

#include <algorithm>

namespace northmark {

bool RulePattern::matches(std::string_view rule) const {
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

std::optional<Severity> Profile::severity_of(std::string_view rule, Severity usual) const {
    std::optional<Severity> severity = usual;
    for (const SeverityChange& change : severities) {
        if (change.rule.text == rule) {
            return change.severity;
        }
        if (change.rule.matches(rule)) {
            severity = change.severity;
        }
    }
    return severity;
}

}  // namespace northmark
