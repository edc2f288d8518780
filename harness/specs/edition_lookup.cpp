#include "harness/specs/edition_lookup.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

void read_query_detail(std::string_view word, EditionQuery& query) {
    if (const std::size_t equals = word.find('='); equals != std::string_view::npos) {
        if (parse_category(word.substr(0, equals)) != query.category) {
            throw Error(fmt::format("'{}' is no edition of {}", word, to_string(query.category)));
        }
        word.remove_prefix(equals + 1);
    }
    if (const std::optional<Version> version = parse_version(word)) {
        query.versions.push_back(*version);
    } else if (query.path.empty() && !word.empty()) {
        query.path = word;
    } else {
        throw Error(fmt::format("'{}' is no edition such as 1.3", word));
    }
}

void require_listed_version(Category category, std::string_view kind,
                            std::optional<Version> version, const std::vector<Version>& known) {
    if (!version || std::find(known.begin(), known.end(), *version) != known.end()) {
        return;
    }
    std::string others;
    for (const Version other : known) {
        others += (others.empty() ? "; it has " : ", ") + to_string(other);
    }
    throw Error(
        fmt::format("{} has no {} {}{}", to_string(category), kind, to_string(*version), others));
}

}  // namespace

EditionQuery parse_edition_query(std::span<const std::string> words) {
    if (words.empty()) {
        throw Error("name a category, such as 48");
    }
    std::string_view first = words.front();
    first.remove_prefix(first.starts_with('I') ? 1 : 0);
    const std::size_t end = first.find_first_of("=/");
    const std::optional<Category> category = parse_category(first.substr(0, end));
    if (!category) {
        throw Error(fmt::format("'{}' is no category from 0 to 255", words.front()));
    }
    EditionQuery query{.category = *category};
    if (end != std::string_view::npos) {
        read_query_detail(first.substr(end + 1), query);
    }
    for (const std::string& word : words.subspan(1)) {
        read_query_detail(word, query);
    }
    return query;
}

const Edition& look_up_edition(const Catalog& catalog, Category category,
                               std::optional<Version> version, std::optional<Version> expansion) {
    const std::vector<Version> versions = catalog.versions(category);
    if (versions.empty()) {
        throw Error(fmt::format("{} has no definition; 'northmark specs' lists those there are",
                                to_string(category)));
    }
    require_listed_version(category, "edition", version, versions);
    require_listed_version(category, "expansion", expansion, catalog.expansions(category));
    return *catalog.find(category, version.value_or(versions.back()), expansion);
}

std::vector<const Edition*> every_edition(const Catalog& catalog) {
    std::vector<const Edition*> editions;
    for (const Category category : catalog.categories()) {
        const std::vector<Version> versions = catalog.versions(category);
        for (const Version version : versions) {
            editions.push_back(catalog.find(category, version));
        }
        const std::vector<Version> expansions = catalog.expansions(category);
        for (std::size_t older = 0; older + 1 < expansions.size(); ++older) {
            editions.push_back(catalog.find(category, versions.back(), expansions[older]));
        }
    }
    return editions;
}

}  // namespace northmark
