#include "harness/compare/diff/detail/field_rules.hpp"

#include <algorithm>
#include <cmath>

namespace northmark::diff_detail {
namespace {

bool lies_under(const Field& field, std::string_view path) {
    return field.path.starts_with(path) &&
           (field.path.size() == path.size() || field.path[path.size()] == '/');
}

bool lies_under_any(const Field& field, const std::vector<std::string>& paths) {
    return std::ranges::any_of(paths, [&](const auto& path) { return lies_under(field, path); });
}

double wrap_period_of(const Field& field) {
    constexpr double seconds_in_a_day = 86'400;
    constexpr double full_circle = 360;
    if (field.structure == nullptr) {
        return 0;
    }
    switch (field.structure->role) {
        case Role::time:
        case Role::other_time:
            return std::min(seconds_in_a_day, field.number_of(field.fitting.highest + 1));
        case Role::azimuth:
        case Role::heading:
        case Role::sector:
        case Role::longitude:
            return full_circle;
        default:
            return 0;
    }
}

FieldRule rule_for(const Field& field, const CompareOptions& options) {
    FieldRule rule{.is_key = lies_under_any(field, options.keys),
                   .is_ignored = lies_under_any(field, options.ignored),
                   .period = wrap_period_of(field),
                   .path_hash = std::hash<std::string>{}(field.path)};
    std::size_t most_specific = 0;
    for (const FieldTolerance& tolerance : options.tolerances) {
        if (covers(tolerance, field) && tolerance.path.size() >= most_specific) {
            most_specific = tolerance.path.size();
            rule.tolerance = tolerance.amount;
        }
    }
    return rule;
}

}  // namespace

bool FieldRule::accepts(double left, double right) const {
    double distance = std::abs(left - right);
    if (tolerance > 0 && distance < period) {
        distance = std::min(distance, period - distance);
    }
    // The slack keeps three steps of 0.1 within a tolerance of 0.3.
    constexpr double slack = 1 + 1e-9;
    return distance <= tolerance * slack;
}

bool covers(const FieldTolerance& tolerance, const Field& field) {
    if (field.shape != Shape::element || !lies_under(field, tolerance.path)) {
        return false;
    }
    const bool is_named_raw =
        field.content == Content::raw && !field.is_hex() && field.path == tolerance.path;
    return field.content == Content::quantity || field.content == Content::integer || is_named_raw;
}

FieldRules::FieldRules(const CompareOptions& options)
    : options_(options),
      ignores_encoding_(std::ranges::count(options.ignored, encoding_path) > 0) {}

const std::vector<FieldRule>& FieldRules::of(const Edition& edition) {
    std::vector<FieldRule>& rules = editions_[&edition];
    if (rules.empty()) {
        for (const Field& field : edition.fields()) {
            rules.push_back(rule_for(field, options_));
        }
    }
    return rules;
}

}  // namespace northmark::diff_detail
