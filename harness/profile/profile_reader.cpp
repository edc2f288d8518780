#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "harness/profile/profile.hpp"
#include "harness/profile/profile_rule.hpp"
#include "harness/yaml/document.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

Category category_at(const YamlNode& node) {
    return node.parsed(parse_category, "a category from 0 to 255");
}

Source source_at(const YamlNode& node) {
    return node.parsed(parse_source, "a source as SAC/SIC, such as 0/7");
}

RulePattern rule_pattern_at(const YamlNode& node) {
    RulePattern pattern{node.text()};
    std::vector<std::string> valid;
    for (const RuleInfo& rule : all_rules()) {
        if (pattern.matches(rule.id)) {
            return pattern;
        }
        valid.emplace_back(rule.id);
        valid.push_back(fmt::format("{}.*", rule.id.substr(0, rule.id.find('.'))));
    }
    const std::string hint = did_you_mean(pattern.text, valid);
    node.fail(fmt::format("unknown rule '{}'{}", pattern.text,
                          hint.empty() ? "; 'northmark specs rules' lists them" : hint));
}

bool holds_numbers(const Field& field) {
    if (field.stride != 0 || field.shape == Shape::choice) {
        return std::ranges::any_of(field.parts, holds_numbers);
    }
    return field.shape == Shape::element && !field.is_text() && !field.is_hex();
}

void read_limits(const YamlNode& node, FieldDemand& demand) {
    const YamlFields limits = node.fields({"min", "max", "values"});
    if (node.map.empty()) {
        node.fail("give 'min', 'max' or 'values'");
    }
    if (const YamlNode* minimum = limits.find("min")) {
        demand.minimum = minimum->number();
    }
    if (const YamlNode* maximum = limits.find("max")) {
        demand.maximum = maximum->number();
        if (demand.maximum < demand.minimum) {
            maximum->fail("'max' is under 'min'");
        }
    }
    if (const YamlNode* values = limits.find("values")) {
        if (demand.minimum || demand.maximum) {
            values->fail("give either 'values', or 'min' and 'max'");
        }
        for (const YamlNode& value : values->one_or_more()) {
            demand.values.push_back(value.number());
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

/// What the profile allows is read first, so that the rest can be held against it: a part that
/// could never apply is most likely mistyped.
class ProfileReader {
public:
    explicit ProfileReader(const Catalog& catalog) : catalog_(catalog) {}

    Profile read(const YamlNode& root) && {
        struct Section {
            std::string_view key;
            void (ProfileReader::*read)(const YamlNode&);
        };
        constexpr std::array sections{
            Section{"categories", &ProfileReader::read_categories},
            Section{"sources", &ProfileReader::read_sources},
            Section{"editions", &ProfileReader::read_editions},
            Section{"rules", &ProfileReader::read_requirements},
            Section{"severities", &ProfileReader::read_severities},
            Section{"thresholds", &ProfileReader::read_thresholds},
            Section{"tolerances", &ProfileReader::read_tolerances},
            Section{"waivers", &ProfileReader::read_waivers},
        };
        refuse_other_formats(root);
        std::vector<std::string_view> keys{"format"};
        std::ranges::transform(sections, std::back_inserter(keys), &Section::key);
        const YamlFields fields = root.fields(keys);
        for (const Section& section : sections) {
            if (const YamlNode* node = fields.find(section.key)) {
                (this->*section.read)(*node);
            }
        }
        return std::move(profile_);
    }

private:
    /// Comes before the keys are looked at, since a later format may have others.
    static void refuse_other_formats(const YamlNode& root) {
        for (const YamlEntry& entry : root.entries()) {
            if (entry.key.scalar == "format" && entry.value.integer() != Profile::format) {
                entry.value.fail(
                    fmt::format("this Northmark reads profiles of format {}", Profile::format));
            }
        }
    }

    void read_categories(const YamlNode& node) {
        for (const YamlNode& category : node.one_or_more()) {
            profile_.categories.push_back(category_at(category));
        }
    }

    void read_sources(const YamlNode& node) {
        const auto allow = [this](std::optional<Category> category, const YamlNode& sources) {
            for (const YamlNode& source : sources.one_or_more()) {
                profile_.sources.push_back({category, source_at(source)});
            }
        };
        if (!node.is_map() || node.map.empty()) {
            allow(std::nullopt, node);
        }
        for (const YamlEntry& entry : node.map) {
            const Category category = category_at(entry.key);
            require_allowed(entry.key, category);
            allow(category, entry.value);
        }
    }

    void require_allowed(const YamlNode& node, Category category) const {
        if (!profile_.allows(category)) {
            node.fail(to_string(category) + " is not among the profile's categories");
        }
    }

    void require_allowed(const YamlNode& node, std::optional<Category> category,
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

    void read_editions(const YamlNode& node) {
        for (const YamlEntry& entry : node.entries()) {
            const EditionPin pin = entry.value.parsed([&](const std::string& edition) {
                return parse_edition_pin(entry.key.scalar + '=' + edition, catalog_);
            });
            require_allowed(entry.key, pin.category);
            if (pin.source) {
                require_allowed(entry.key, pin.category, *pin.source);
            }
            for (const EditionPin& earlier : profile_.editions) {
                if (earlier.category == pin.category && earlier.source == pin.source) {
                    entry.key.fail("this edition is pinned already");
                }
            }
            profile_.editions.push_back(pin);
        }
    }

    [[nodiscard]] FieldPath path_at(const YamlNode& node) const {
        FieldPath path =
            node.parsed([this](const std::string& text) { return FieldPath(text, catalog_); });
        require_allowed(node, path.category());
        return path;
    }

    [[nodiscard]] std::optional<Expression> condition_in(const YamlFields& fields) const {
        const YamlNode* where = fields.find("where");
        if (where == nullptr) {
            return std::nullopt;
        }
        return where->parsed(
            [this](const std::string& text) { return Expression(text, catalog_); });
    }

    static void require_satisfiable(const YamlNode& node, const std::optional<Expression>& where,
                                    Category category) {
        if (where && !where->may_match(category)) {
            node.fail("no record of " + to_string(category) + " can meet the condition in 'where'");
        }
    }

    void read_requirements(const YamlNode& node) {
        for (const YamlNode& rule : node.items()) {
            profile_.requirements.push_back(requirement_at(rule));
        }
    }

    [[nodiscard]] Requirement requirement_at(const YamlNode& node) const {
        using Kind = FieldDemand::Kind;
        const YamlFields fields = node.fields({"source", "where", "require", "forbid", "limits"});
        const std::span<const YamlNode> sources = listed_under("source", fields);
        Requirement requirement{.where = condition_in(fields)};
        std::ranges::transform(sources, std::back_inserter(requirement.sources), source_at);
        const auto demand = [&](Kind kind, const YamlNode& named) -> FieldDemand& {
            FieldPath path = path_at(named);
            require_satisfiable(named, requirement.where, path.category());
            for (const YamlNode& source : sources) {
                require_allowed(source, path.category(), source_at(source));
            }
            return requirement.demands.emplace_back(FieldDemand{
                .kind = kind, .path = std::move(path), .place = to_string(named.place)});
        };
        for (const YamlNode& path : listed_under("require", fields)) {
            demand(Kind::required, path);
        }
        for (const YamlNode& path : listed_under("forbid", fields)) {
            demand(Kind::forbidden, path);
        }
        if (const YamlNode* limits = fields.find("limits")) {
            for (const YamlEntry& entry : limits->entries()) {
                FieldDemand& limited = demand(Kind::limited, entry.key);
                if (!holds_numbers(limited.path.newest())) {
                    entry.key.fail("limits need a field that holds a number or a code");
                }
                read_limits(entry.value, limited);
            }
        }
        if (requirement.demands.empty()) {
            node.fail("a rule needs 'require', 'forbid' or 'limits'");
        }
        return requirement;
    }

    static std::span<const YamlNode> listed_under(std::string_view key, const YamlFields& fields) {
        const YamlNode* node = fields.find(key);
        return node == nullptr ? std::span<const YamlNode>{} : node->one_or_more();
    }

    void read_severities(const YamlNode& node) {
        constexpr std::array<std::optional<Severity>, 3> levels{Severity::error, Severity::warning,
                                                                std::nullopt};
        for (const YamlEntry& entry : node.entries()) {
            profile_.severities.push_back(
                {rule_pattern_at(entry.key),
                 levels[entry.value.one_of({"error", "warning", "off"})]});
        }
    }

    void read_thresholds(const YamlNode& node) {
        for (const YamlEntry& entry : node.entries()) {
            entry.key.parsed([&](const std::string& name) {
                profile_.thresholds.set(name, entry.value.text());
            });
        }
    }

    [[nodiscard]] FindingScope scope_in(const YamlFields& fields) const {
        FindingScope scope{.rule = rule_pattern_at(fields.required("rule"))};
        if (const YamlNode* category = fields.find("category")) {
            scope.category = category_at(*category);
            if (!scope.rule.matches(info(ProfileRule::category).id)) {
                require_allowed(*category, *scope.category);
            }
        }
        if (const YamlNode* node = fields.find("path")) {
            const FieldPath path = path_at(*node);
            if (scope.category.value_or(path.category()) != path.category()) {
                node->fail("this path is not in " + to_string(*scope.category));
            }
            scope.category = path.category();
            scope.path = path.newest().path;
        }
        for (const YamlNode& source : listed_under("source", fields)) {
            scope.sources.push_back(source_at(source));
            if (!scope.rule.matches(info(ProfileRule::source).id)) {
                require_allowed(source, scope.category, scope.sources.back());
            }
        }
        return scope;
    }

    void read_tolerances(const YamlNode& node) {
        for (const YamlNode& item : node.items()) {
            const YamlFields fields =
                item.fields({"rule", "category", "source", "path", "max_count", "max_rate"});
            Tolerance tolerance{.scope = scope_in(fields)};
            if (const YamlNode* count = fields.find("max_count")) {
                tolerance.max_count = static_cast<std::uint64_t>(count->integer());
            }
            if (const YamlNode* rate = fields.find("max_rate")) {
                tolerance.max_rate = rate->fraction();
            }
            if (!tolerance.max_count && !tolerance.max_rate) {
                item.fail("a tolerance needs 'max_count' or 'max_rate'");
            }
            tolerance.name = "the tolerance for " + name_for(tolerance.scope, item);
            profile_.tolerances.push_back(std::move(tolerance));
        }
    }

    void read_waivers(const YamlNode& node) {
        std::size_t conditional = 0;
        for (const YamlNode& item : node.items()) {
            const YamlFields fields =
                item.fields({"rule", "category", "source", "path", "where", "reason"});
            Waiver waiver{.scope = scope_in(fields),
                          .where = condition_in(fields),
                          .reason = fields.required("reason").text()};
            waiver.reason.erase(waiver.reason.find_last_not_of(" \t\n") + 1);
            if (waiver.reason.empty()) {
                fields.required("reason").fail("say why these findings are waived");
            }
            if (waiver.scope.category) {
                require_satisfiable(item, waiver.where, *waiver.scope.category);
            }
            if (waiver.where && ++conditional > Profile::most_conditional_waivers) {
                item.fail(fmt::format("at most {} waivers may have a 'where'",
                                      Profile::most_conditional_waivers));
            }
            waiver.name = name_for(waiver.scope, item);
            profile_.waivers.push_back(std::move(waiver));
        }
    }

    const Catalog& catalog_;
    Profile profile_;
};

}  // namespace

Profile profile_from(const YamlNode& node, const Catalog& catalog) {
    return ProfileReader(catalog).read(node);
}

Profile parse_profile(std::string_view text, std::string name, const Catalog& catalog) {
    return profile_from(parse_yaml(text, std::move(name)), catalog);
}

Profile load_profile(const std::string& path, const Catalog& catalog) {
    return profile_from(load_yaml(path), catalog);
}

}  // namespace northmark
