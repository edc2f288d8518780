#include "harness/compare/diff/detail/field_rules.hpp"

#include <algorithm>

#include "harness/records/field_path.hpp"

namespace northmark::diff_detail {
namespace {

bool lies_under_any(const Field& field, const std::vector<std::string>& paths) {
    return std::ranges::any_of(paths,
                               [&](const auto& path) { return lies_under(field.path, path); });
}

}  // namespace

FieldRules::FieldRules(const CompareOptions& options)
    : options_(options),
      ignores_encoding_(std::ranges::count(options.ignored, encoding_path) > 0) {}

const std::vector<FieldRule>& FieldRules::of(const Edition& edition) {
    std::vector<FieldRule>& rules = editions_[&edition];
    if (rules.empty()) {
        for (const Field& field : edition.fields()) {
            rules.push_back({.field = &field,
                             .is_key = lies_under_any(field, options_.keys),
                             .is_ignored = lies_under_any(field, options_.ignored),
                             .tolerance = tolerance_for(field, options_.tolerances),
                             .path_hash = std::hash<std::string>{}(field.path)});
        }
    }
    return rules;
}

}  // namespace northmark::diff_detail
