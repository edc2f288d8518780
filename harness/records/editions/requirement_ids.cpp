#include "harness/records/editions/requirement_ids.hpp"

#include <set>

#include "northmark/codec/requirement.hpp"

namespace northmark {

std::optional<Category> category_of_requirement(std::string_view id) {
    return id.find('-') == 3 ? parse_category(id.substr(0, 3)) : std::nullopt;
}

std::vector<std::string> requirement_ids_like(std::string_view id, const Catalog& catalog) {
    std::set<std::string> ids;
    const auto add = [&](const Definition& definition) {
        for (const Requirement& requirement : definition.requirements) {
            ids.insert(requirement.id);
        }
    };
    add(general_requirements());
    if (const auto category = category_of_requirement(id)) {
        for (const Version version : catalog.versions(*category)) {
            add(catalog.find(*category, version)->definition());
        }
    }
    return {ids.begin(), ids.end()};
}

}  // namespace northmark
