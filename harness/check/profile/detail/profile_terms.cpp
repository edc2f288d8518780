#include "harness/check/profile/detail/profile_terms.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/check/profile/profile_rule.hpp"
#include "harness/records/editions/requirement_ids.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark::profile_detail {

Category category_at(const YamlNode& node) {
    return node.parsed(parse_category, "a category from 0 to 255");
}

RulePattern ProfileTerms::rule_pattern_at(const YamlNode& node) {
    RulePattern pattern{node.text()};
    static const std::vector<RuleInfo> rules = all_rules();
    if (std::ranges::any_of(rules,
                            [&](const RuleInfo& rule) { return pattern.matches(rule.id); })) {
        return pattern;
    }
    const std::string prefix = pattern.text.substr(0, pattern.text.find('-'));
    const auto [known, is_new] = requirement_ids_.try_emplace(prefix);
    if (is_new) {
        known->second = requirement_ids_like(pattern.text, catalog_);
    }
    std::vector<std::string> valid = known->second;
    if (std::ranges::count(valid, pattern.text) > 0) {
        return pattern;
    }
    for (const RuleInfo& rule : rules) {
        valid.emplace_back(rule.id);
        valid.push_back(fmt::format("{}.*", rule.id.substr(0, rule.id.find('.'))));
    }
    const std::string hint = did_you_mean(pattern.text, valid);
    node.fail(fmt::format(
        "unknown rule '{}'{}", pattern.text,
        hint.empty() ? "; 'northmark specs rules' and 'northmark specs requirements CAT' list them"
                     : hint));
}

std::span<const YamlNode> listed_under(std::string_view key, const YamlFields& fields) {
    const YamlNode* node = fields.find(key);
    return node == nullptr ? std::span<const YamlNode>{} : node->one_or_more();
}

void require_satisfiable(const YamlNode& node, const std::optional<Expression>& where,
                         Category category) {
    if (where && !where->may_match(category)) {
        node.fail("no record of " + to_string(category) + " can meet the condition in 'where'");
    }
}

void ProfileTerms::count_name(const YamlNode& node) {
    if (constexpr std::size_t most_names = 10'000; ++names_ > most_names) {
        node.fail(fmt::format("a profile may name {} sources and paths at most", most_names));
    }
}

Source ProfileTerms::source_at(const YamlNode& node) {
    count_name(node);
    return node.parsed(parse_source, "a source as SAC/SIC, such as 0/7");
}

FieldPath ProfileTerms::path_at(const YamlNode& node) {
    count_name(node);
    FieldPath path =
        node.parsed([this](const std::string& text) { return FieldPath(text, catalog_); });
    require_allowed(node, path.category());
    return path;
}

std::optional<Expression> ProfileTerms::condition_in(const YamlFields& fields) {
    const YamlNode* where = fields.find("where");
    if (where == nullptr) {
        return std::nullopt;
    }
    condition_octets_ += where->text().size();
    if (constexpr std::size_t most_octets = 256U << 10; condition_octets_ > most_octets) {
        where->fail("the conditions of a profile may have 256 KiB in all, aliases expanded");
    }
    return where->parsed([this](const std::string& text) { return Expression(text, catalog_); });
}

void ProfileTerms::require_allowed(const YamlNode& node, Category category) const {
    if (!profile_.allows(category)) {
        node.fail(to_string(category) + " is not among the profile's categories");
    }
}

void ProfileTerms::require_allowed(const YamlNode& node, std::optional<Category> category,
                                   Source source) const {
    const bool is_allowed =
        category ? profile_.allows(*category, source)
                 : profile_.sources.empty() ||
                       std::ranges::count(profile_.sources, source, &AllowedSource::source) > 0;
    if (!is_allowed) {
        node.fail(fmt::format("{} is not among the profile's sources{}", to_string(source),
                              category ? " for " + to_string(*category) : ""));
    }
}

}  // namespace northmark::profile_detail
