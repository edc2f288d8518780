#include "harness/check/profile/detail/profile_entries.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "harness/check/profile/profile_rule.hpp"

namespace northmark::profile_detail {
namespace {

bool holds_numbers(const Field& field) {
    if (field.stride != 0 || field.shape == Shape::choice) {
        return std::ranges::any_of(field.parts, holds_numbers);
    }
    return field.shape == Shape::element && !field.is_text() && !field.is_hex();
}

void read_limits(const YamlNode& node, FieldConstraint& constraint) {
    const YamlFields limits = node.fields({"min", "max", "values"});
    if (node.map.empty()) {
        node.fail("give 'min', 'max' or 'values'");
    }
    if (const YamlNode* minimum = limits.find("min")) {
        constraint.minimum = minimum->number();
    }
    if (const YamlNode* maximum = limits.find("max")) {
        constraint.maximum = maximum->number();
        if (constraint.maximum < constraint.minimum) {
            maximum->fail("'max' is under 'min'");
        }
    }
    if (const YamlNode* values = limits.find("values")) {
        if (constraint.minimum || constraint.maximum) {
            values->fail("give either 'values', or 'min' and 'max'");
        }
        for (const YamlNode& value : values->one_or_more()) {
            constraint.values.push_back(value.number());
        }
    }
}

/// "field.range at I010/210/AY from 0/7 (site.yaml:12)". The file goes without its folder, so that
/// the name is the same in every job that has a copy of it.
std::string name_for(const FindingScope& scope, const YamlNode& node) {
    std::string name = scope.rule.text;
    if (!scope.path.empty()) {
        name += " at " + scope.path;
    } else if (scope.category) {
        name += " in " + to_string(*scope.category);
    }
    for (const Source& source : scope.sources) {
        name += (&source == &scope.sources.front() ? " from " : ", ") + to_string(source);
    }
    const std::string place = to_string(node.place);
    return fmt::format("{} ({})", name, place.substr(place.rfind('/') + 1));
}

FindingScope scope_in(const YamlFields& fields, ProfileTerms& terms) {
    FindingScope scope{.rule = terms.rule_pattern_at(fields.required("rule"))};
    if (const YamlNode* category = fields.find("category")) {
        scope.category = category_at(*category);
        if (!scope.rule.matches(info(ProfileRule::category).id)) {
            terms.require_allowed(*category, *scope.category);
        }
    }
    if (const YamlNode* node = fields.find("path")) {
        const FieldPath path = terms.path_at(*node);
        if (scope.category.value_or(path.category()) != path.category()) {
            node->fail("this path is not in " + to_string(*scope.category));
        }
        scope.category = path.category();
        scope.path = path.newest().path;
    }
    for (const YamlNode& source : listed_under("source", fields)) {
        scope.sources.push_back(terms.source_at(source));
        if (!scope.rule.matches(info(ProfileRule::source).id)) {
            terms.require_allowed(source, scope.category, scope.sources.back());
        }
    }
    return scope;
}

}  // namespace

SiteRule site_rule_at(const YamlNode& node, ProfileTerms& terms) {
    using Kind = FieldConstraint::Kind;
    const YamlFields fields = node.fields({"source", "where", "require", "forbid", "limits"});
    const std::span<const YamlNode> sources = listed_under("source", fields);
    SiteRule site_rule{.where = terms.condition_in(fields)};
    for (const YamlNode& source : sources) {
        site_rule.sources.push_back(terms.source_at(source));
    }
    std::set<Category> categories;
    const auto constraint = [&](Kind kind, const YamlNode& named) -> FieldConstraint& {
        FieldPath path = terms.path_at(named);
        if (categories.insert(path.category()).second) {
            require_satisfiable(named, site_rule.where, path.category());
            for (std::size_t index = 0; index < sources.size(); ++index) {
                terms.require_allowed(sources[index], path.category(), site_rule.sources[index]);
            }
        }
        return site_rule.constraints.emplace_back(FieldConstraint{
            .kind = kind, .path = std::move(path), .place = to_string(named.place)});
    };
    for (const YamlNode& path : listed_under("require", fields)) {
        constraint(Kind::required, path);
    }
    for (const YamlNode& path : listed_under("forbid", fields)) {
        constraint(Kind::forbidden, path);
    }
    if (const YamlNode* limits = fields.find("limits")) {
        for (const YamlEntry& entry : limits->entries()) {
            FieldConstraint& limited = constraint(Kind::limited, entry.key);
            if (!holds_numbers(limited.path.newest())) {
                entry.key.fail("limits need a field that holds a number or a code");
            }
            read_limits(entry.value, limited);
        }
    }
    if (site_rule.constraints.empty()) {
        node.fail("a rule needs 'require', 'forbid' or 'limits'");
    }
    return site_rule;
}

Tolerance tolerance_at(const YamlNode& node, ProfileTerms& terms) {
    const YamlFields fields =
        node.fields({"rule", "category", "source", "path", "max_count", "max_rate"});
    Tolerance tolerance{.scope = scope_in(fields, terms)};
    if (const YamlNode* count = fields.find("max_count")) {
        tolerance.max_count = static_cast<std::uint64_t>(count->integer());
    }
    if (const YamlNode* rate = fields.find("max_rate")) {
        tolerance.max_rate = rate->fraction();
    }
    if (!tolerance.max_count && !tolerance.max_rate) {
        node.fail("a tolerance needs 'max_count' or 'max_rate'");
    }
    tolerance.name = "the tolerance for " + name_for(tolerance.scope, node);
    return tolerance;
}

Waiver waiver_at(const YamlNode& node, ProfileTerms& terms) {
    const YamlFields fields =
        node.fields({"rule", "category", "source", "path", "where", "reason"});
    Waiver waiver{.scope = scope_in(fields, terms),
                  .where = terms.condition_in(fields),
                  .reason = fields.required("reason").text()};
    waiver.reason.erase(waiver.reason.find_last_not_of(" \t\n") + 1);
    if (waiver.reason.empty()) {
        fields.required("reason").fail("say why these findings are waived");
    }
    if (waiver.scope.category) {
        require_satisfiable(node, waiver.where, *waiver.scope.category);
    }
    waiver.name = name_for(waiver.scope, node);
    return waiver;
}

}  // namespace northmark::profile_detail
