#include "harness/records/field_path.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark {

FieldPath::FieldPath(std::string_view path, const Catalog& catalog) : text_(path) {
    constexpr std::size_t category_digits = 3;
    const bool has_prefix = path.starts_with('I') && path.find('/') == 1 + category_digits;
    const auto category = parse_category(has_prefix ? path.substr(1, category_digits) : "");
    if (!category) {
        throw Error(fmt::format("'{}' is no field path, such as I010/161/TRK", path));
    }
    category_ = *category;
    std::vector<Version> versions = catalog.versions(category_);
    if (versions.empty()) {
        throw Error(fmt::format("'{}': {} has no definition", path, to_string(category_)));
    }
    std::ranges::reverse(versions);
    std::vector<std::optional<Version>> expansions{std::nullopt};
    std::ranges::copy(catalog.expansions(category_), std::back_inserter(expansions));
    for (const std::optional<Version> expansion : expansions) {
        for (const Version version : versions) {
            newest_ = catalog.find(category_, version, expansion)->find(path);
            if (newest_ != nullptr) {
                return;
            }
        }
    }
    throw Error(catalog.newest(category_)->unknown_path_message(path));
}

const Field* FieldPath::look_up(const Edition& edition) const {
    if (edition.category() != category_) {
        return nullptr;
    }
    const auto known = std::ranges::find(found_, &edition, &decltype(last_)::first);
    last_ = known != found_.end() ? *known : found_.emplace_back(&edition, edition.find(text_));
    return last_.second;
}

}  // namespace northmark
